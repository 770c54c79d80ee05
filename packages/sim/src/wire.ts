import type { Game, Point } from "./game";

/** A point as the server spells it. The text is kept, since `+8.0E0` must come back as it went in. */
export interface WirePoint {
  readonly x: string;
  readonly y: string;
}

export interface WireGame {
  readonly checkpoint_size: string;
  readonly required: readonly WirePoint[];
  readonly optional: readonly WirePoint[];
}

export function parsePoint({ x, y }: WirePoint): Point {
  return { x: Number(x), y: Number(y) };
}

export function formatPoint({ x, y }: Point): WirePoint {
  return { x: String(x), y: String(y) };
}

export function parseGame(game: WireGame): Game {
  return {
    radius: Number(game.checkpoint_size),
    required: game.required.map(parsePoint),
    optional: game.optional.map(parsePoint),
  };
}

export function formatGame({ radius, required, optional }: Game): WireGame {
  return { checkpoint_size: String(radius), required: required.map(formatPoint), optional: optional.map(formatPoint) };
}
