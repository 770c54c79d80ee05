/**
 * A whole contest as one JSON file. Every later release must go on reading every version that is written here.
 * An exported archive must always import again, so the schema accepts every value that a server can make the bot store.
 */
import { DECIMAL, makePointSchema } from "@slalom/protocol";
import { MAX_GAME_ID, MAX_OPTIONAL, MAX_REQUIRED, type WireGame } from "@slalom/sim";
import * as z from "zod";

export const FORMAT = "slalom-contest";
/** Version 2 added gaps and each planner's score. Version 3 added the contest's end, and whether it was practice. */
const VERSION = 3;
/** The lines before and after the games. */
export const GAMES_START = '"games":[';
export const GAMES_END = "]}";

const player = z.string().refine((name) => name.isWellFormed(), "has half of a character in it");
const score = z.int().min(0);
const decimal = z.union([DECIMAL, z.number().transform(String)], "is not a finite number");
const point = makePointSchema(decimal);
const angles = z.array(decimal);
const targets: z.ZodType<WireGame> = z.object({
  checkpoint_size: decimal,
  required: z.array(point).min(1).max(MAX_REQUIRED),
  optional: z.array(point).max(MAX_OPTIONAL),
});
const gameId = z.int().min(1).max(MAX_GAME_ID);
const time = z.number().nullable();

const unique = <T>(item: z.ZodType<T>, key: keyof T & string): z.ZodType<T[]> =>
  z.array(item).refine((all) => new Set(all.map((each) => each[key])).size === all.length, `has the same ${key} twice`);

const submission = z.strictObject({
  planner: z.string().nullable(),
  version: z.string().nullable(),
  seed: z.int().nullable(),
  foundTime: time,
  sentTime: z.number(),
  answerTime: time.default(null),
  isRevealed: z.boolean(),
  score: score.nullable(),
  answer: z.enum(["pending", "accepted", "refused", "failed"]),
  error: z.string().nullable(),
  serverScore: score.nullable(),
  isDisputed: z.boolean(),
  stampedAt: time,
  margin: time,
  isBest: z.boolean(),
  plan: angles.nullable(),
});

const plannerScore = z.strictObject({
  planner: z.string(),
  version: z.string(),
  score: score.nullable(),
  lastPointStep: score.nullable(),
  failure: z.string().nullable(),
  stderr: z.string(),
});

export const ARCHIVED_GAME = z.strictObject({
  id: gameId,
  targets: targets.nullable(),
  isRevealed: z.boolean(),
  ownOptional: point.nullable(),
  seenStartAt: time,
  startAt: time,
  isRanked: z.boolean(),
  isDetailed: z.boolean(),
  draft: angles.nullable(),
  note: z.string(),
  results: unique(z.strictObject({ player, rank: z.int().min(1), score }), "player"),
  submissions: z.array(submission),
  rivalPlans: unique(z.strictObject({ player, plan: angles }), "player"),
  plannerScores: unique(plannerScore, "planner").optional(),
});

/** What each player earned in those games of a range whose results are not stored. */
const earnings = z.strictObject({ player, place: z.int().min(0), points: z.string().regex(/^\d{1,4000}$/) });
const gap = z.strictObject({ firstGameId: gameId, lastGameId: gameId, players: unique(earnings, "player") });

export const ARCHIVE = z.object({
  version: z.int().min(1).max(VERSION, "is from a newer release of Slalom: upgrade to import it"),
  contest: z.strictObject({
    name: z.string(),
    source: z.enum(["live", "simulated", "imported"]),
    createdAt: z.number(),
    server: z.string().nullable(),
    player: player.nullable(),
    timeScale: z.number().positive(),
    discrepancy: z.string().nullable(),
    finalGameId: z.int().min(0).nullable().default(null),
    isPractice: z.boolean().default(false),
  }),
  gaps: unique(gap, "firstGameId").default([]),
  /** Why we have no result in a game. */
  missedGames: z.array(z.strictObject({ gameId, cause: z.string() })).default([]),
  games: unique(ARCHIVED_GAME, "id"),
});

export type ArchivedGame = z.infer<typeof ARCHIVED_GAME>;

export interface Archive extends Omit<z.infer<typeof ARCHIVE>, "version" | "games"> {
  /** In the order of their ids. They may be read only as they are needed, and more than once. */
  readonly games: Iterable<ArchivedGame> | AsyncIterable<ArchivedGame>;
}

/** What a game has besides its id and its results, if it comes from a table. */
export const BARE_GAME = {
  targets: null,
  isRevealed: false,
  ownOptional: null,
  seenStartAt: null,
  startAt: null,
  isRanked: true,
  isDetailed: false,
  draft: null,
  note: "",
  submissions: [],
  rivalPlans: [],
} satisfies Partial<ArchivedGame>;

/** Writes one game on each line, so that the file can be searched and compared with text tools, and read in pieces. */
export async function* writeArchive({ contest, gaps, missedGames, games }: Archive): AsyncGenerator<string> {
  yield `{"format":"${FORMAT}","version":${VERSION},\n"contest":${JSON.stringify(contest)},\n`;
  yield `"gaps":${JSON.stringify(gaps)},\n"missedGames":${JSON.stringify(missedGames)},\n${GAMES_START}\n`;
  let separator = "";
  for await (const each of games) {
    yield separator + JSON.stringify(each);
    separator = ",\n";
  }
  yield `\n${GAMES_END}\n`;
}
