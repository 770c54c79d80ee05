export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Everything that a plan's score depends on. */
export interface Game {
  /** How near a visit must come. The server calls it `checkpoint_size`. */
  readonly radius: number;
  /** Scored in this order, round and round. The last one ends a lap. */
  readonly required: readonly Point[];
  /** Each scores once a lap, in any order. */
  readonly optional: readonly Point[];
}

/** One thrust angle a step, in radians. */
export type Plan = readonly number[];

export const PLAN_LENGTH = 300;
export const CONTEST_RADIUS = 0.01;
/** The largest radius that the server's `eval` route takes. */
export const MAX_RADIUS = 0.1;
export const MAX_REQUIRED = 10;
export const MAX_OPTIONAL = 10;
export const CONTEST_GAMES = 720;
/** The server that KLab publishes plays on to here. */
export const MAX_GAME_ID = 300_000;

/** Angles and coordinates lie strictly within plus and minus this. */
export const BOUND = 10;

/** Milliseconds from a game's start. */
export const TIMELINE = { reveal: 8_000, deadline: 18_000, period: 20_000 } as const;

export type TargetKind = "required" | "optional";

/** For people, required targets go by number and optional ones by letter. */
export function nameOfTarget(kind: TargetKind, index: number): string {
  return kind === "required" ? `${index + 1}` : String.fromCharCode(97 + index);
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

export type Target = Point & { readonly kind: TargetKind; readonly index: number };

/** The required targets first. */
export function listTargets(game: Game): Target[] {
  return (["required", "optional"] as const).flatMap((kind) => game[kind].map((at, index) => ({ ...at, kind, index })));
}

/** For labels that must not hide each other. A target joins the earliest group whose first target is within `reach`. */
export function groupTargets(game: Game, reach: number): [Target, ...Target[]][] {
  const groups: [Target, ...Target[]][] = [];
  for (const target of listTargets(game)) {
    const group = groups.find(([first]) => distance(first, target) < reach);
    if (group) group.push(target);
    else groups.push([target]);
  }
  return groups;
}

export function isInBounds(value: number): boolean {
  return Math.abs(value) < BOUND;
}

export function isLegalPlan(plan: Plan): boolean {
  return plan.length === PLAN_LENGTH && plan.every(isInBounds);
}

export function isLegalOptional({ x, y }: Point): boolean {
  return isInBounds(x) && isInBounds(y) && x * x + y * y >= 1;
}
