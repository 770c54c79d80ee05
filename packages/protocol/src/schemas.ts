/** The bodies of the eight routes. Field names are the server's. */
import { BOUND, MAX_OPTIONAL, MAX_RADIUS, MAX_REQUIRED } from "@slalom/sim";
import * as z from "zod";
import { isDecimal } from "./decimal";

/** The one shape of a point. Readers differ only in what they accept as a coordinate. */
export function makePointSchema<Coordinate extends z.ZodType>(
  coordinate: Coordinate,
): z.ZodObject<{ x: Coordinate; y: Coordinate }> {
  return z.object({ x: coordinate, y: coordinate });
}

export const DECIMAL = z.string().refine(isDecimal, "not a decimal number");
const WIRE_POINT = makePointSchema(DECIMAL);

/** Zod's option for an error that states a limit, and then the number or the length that broke it. */
const stating = (limit: string): { error: (issue: { input?: unknown }) => string } => ({
  error: ({ input }) => `${limit}, not ${Array.isArray(input) ? input.length : input}`,
});
/** The field's edge is let through, since a server's 9.99999999999999999 parses to it. */
const inField = makePointSchema(
  z
    .number(stating(`a game's targets lie within ±${BOUND}`))
    .min(-BOUND)
    .max(BOUND),
);
/** A game in numbers, within the contest's limits. */
export const GAME = z.object({
  radius: z
    .number(stating(`a game's radius is above 0 and at most ${MAX_RADIUS}`))
    .positive()
    .max(MAX_RADIUS),
  required: z
    .array(inField, stating(`a game has 1 to ${MAX_REQUIRED} required targets`))
    .min(1)
    .max(MAX_REQUIRED),
  optional: z.array(inField, stating(`a game has at most ${MAX_OPTIONAL} optional targets`)).max(MAX_OPTIONAL),
});

const count = z.int().nonnegative();
const step = z.object({ p: WIRE_POINT, v: WIRE_POINT, score: count });

const state = z.object({
  game_id: z.int().positive(),
  /** Milliseconds left at the server's timestamp. */
  optional_time: z.number().nonnegative(),
  plan_time: z.number().nonnegative(),
  can_submit_optional: z.boolean(),
  is_set_optional: z.boolean(),
  required: z.array(WIRE_POINT).min(1).max(MAX_REQUIRED),
  optional: z.array(WIRE_POINT).max(MAX_OPTIONAL),
  checkpoint_size: DECIMAL,
  plan_length: count,
});

export const REPLIES = {
  state,
  optional: z.object({ status: z.boolean() }),
  plan: z.object({ status: z.boolean(), result: z.array(step), is_set_optional: z.boolean() }),
  eval: z.object({ result: z.array(step) }),
  ranking: z.object({
    game_id: count,
    ranking: z.array(z.object({ rank: count, user_id: z.string(), point: z.string().regex(/^\d+$/) })),
  }),
  /** Newest first. Rank and score are 0 for a game that the caller missed. */
  history: z.object({
    history: z.array(z.object({ game_id: z.int().positive(), start_at: z.number(), rank: count, score: count })),
  }),
  game: z.object({
    ranking: z.array(z.object({ user_id: z.string(), rank: z.int().positive(), score: count })),
    submit: z.array(z.object({ submit_at: z.number(), score: count, is_best: z.boolean() })),
  }),
  result: z.object({
    state,
    plan: z.array(DECIMAL),
    result: z.array(step.extend({ target: count, opt: count })),
  }),
} as const;

export type ApiRoute = keyof typeof REPLIES;
export type Body<R extends ApiRoute> = z.infer<(typeof REPLIES)[R]>;

/** Each route takes one call a user in this many milliseconds. */
export const RATE_LIMIT_MS = 1000;
/** What the official server answers about a game with no players, and for `ranking` until a game has had one. */
export const NO_PLAYERS_STATUS = 500;
/**
 * The `history` route always lists every game, and the official server answers nobody else while it builds the list.
 * Past this many games that would start to cost plans, so the bot does without the route.
 */
export const MAX_HISTORY_GAMES = 3000;
