import type { Game, Point } from "./game";

/** A point as the server spells it. The text is kept, since `+8.0E0` must come back as it went in. */
export interface SpelledPoint {
  readonly x: string;
  readonly y: string;
}

export interface SpelledGame {
  readonly checkpoint_size: string;
  readonly required: readonly SpelledPoint[];
  readonly optional: readonly SpelledPoint[];
}

export function parsePoint({ x, y }: SpelledPoint): Point {
  return { x: Number(x), y: Number(y) };
}

export function spellPoint({ x, y }: Point): SpelledPoint {
  return { x: String(x), y: String(y) };
}

export function parseGame(game: SpelledGame): Game {
  return {
    radius: Number(game.checkpoint_size),
    required: game.required.map(parsePoint),
    optional: game.optional.map(parsePoint),
  };
}

export function spellGame({ radius, required, optional }: Game): SpelledGame {
  return { checkpoint_size: String(radius), required: required.map(spellPoint), optional: optional.map(spellPoint) };
}
