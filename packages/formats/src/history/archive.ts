/**
 * A whole contest as one JSON file. Every later release must go on reading every version that is written here.
 * An exported archive must always import again, so the schema accepts every value that a server can make the bot store.
 */
import { isDecimal } from "@slalom/protocol";
import { CONTEST_GAMES, MAX_GAME_ID, MAX_OPTIONAL, MAX_REQUIRED, type WireGame } from "@slalom/sim";
import * as z from "zod";
import type { JsonFile } from "../json";

const FORMAT = "slalom-contest";
/** Version 2 added games past 720, gaps, and each planner's score. A contest that needs none of them is written as version 1. */
const VERSION = 2;

const player = z
  .string()
  .refine((name) => name.isWellFormed(), "has half of a character in it (an unpaired surrogate)");
const score = z.int().min(0);
const decimal = z
  .union([z.string(), z.number()])
  .transform((value) => String(value).trim())
  .refine(isDecimal, "is not a finite number");
const point = z.object({ x: decimal, y: decimal });
const angles = z.array(decimal);
const targets: z.ZodType<WireGame> = z.object({
  checkpoint_size: decimal,
  required: z.array(point).min(1).max(MAX_REQUIRED),
  optional: z.array(point).max(MAX_OPTIONAL),
});
const gameId = z.int().min(1).max(MAX_GAME_ID);
const time = z.number().nullable();

function unique<T>(item: z.ZodType<T>, getKey: (item: T) => unknown, what: string): z.ZodType<T[]> {
  return z
    .array(item)
    .refine((items) => new Set(items.map(getKey)).size === items.length, `has the same ${what} twice`);
}

const submission = z.strictObject({
  planner: z.string().nullable(),
  version: z.string().nullable(),
  seed: z.int().nullable(),
  foundTime: time,
  sentTime: z.number(),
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
  results: unique(z.strictObject({ player, rank: z.int().min(1), score }), (result) => result.player, "player"),
  submissions: z.array(submission),
  rivalPlans: unique(z.strictObject({ player, plan: angles }), (rival) => rival.player, "player"),
  plannerScores: unique(plannerScore, ({ planner }) => planner, "planner").optional(),
});

const ARCHIVED_GAMES = unique(ARCHIVED_GAME, ({ id }) => id, "game");

/** What each player earned in those games of a range whose results are not stored. */
const gap = z.strictObject({
  firstGameId: gameId,
  lastGameId: gameId,
  players: unique(
    z.strictObject({ player, place: z.int().min(0), points: z.string().regex(/^\d{1,4000}$/) }),
    (each) => each.player,
    "player",
  ),
});

const head = z.object({
  contest: z.strictObject({
    name: z.string(),
    source: z.enum(["live", "simulated", "imported"]),
    createdAt: z.number(),
    server: z.string().nullable(),
    player: player.nullable(),
    timeScale: z.number().positive(),
    discrepancy: z.string().nullable(),
  }),
  gaps: unique(gap, ({ firstGameId }) => firstGameId, "gap").default([]),
  /** Why we have no result in a game. The list stands here because older releases ignore further fields only at this level. */
  missedGames: z.array(z.strictObject({ gameId, cause: z.string() })).default([]),
});

export type ArchivedGame = z.infer<typeof ARCHIVED_GAME>;
export type Gap = z.infer<typeof gap>;

export interface Archive extends z.infer<typeof head> {
  /** In the order of their ids. They may be read only as they are needed, and more than once. */
  readonly games: Iterable<ArchivedGame> | AsyncIterable<ArchivedGame>;
}

/** The version depends on these fields, and has to be written before the games are read. */
export interface StoredArchive extends Archive {
  readonly lastGameId: number;
  readonly hasPlannerScores: boolean;
}

/** The lines before and after the games. */
export const GAMES_START = '"games":[';
export const GAMES_END = "]}";

export function isArchive(json: JsonFile): boolean {
  return json.at(["format"]) === FORMAT;
}

/** Whether a file starts as `makeArchive` writes it. */
export function hasArchiveLayout(bytes: Uint8Array): boolean {
  const start = Buffer.from(bytes.subarray(0, 50)).toString();
  return new RegExp(`^\uFEFF?\\{"format":"${FORMAT}","version":\\d+,\r?\n`).test(start);
}

export function readArchive(json: JsonFile): Archive {
  const version = json.read(["version"], z.int().positive());
  if (version > VERSION)
    throw json.error(["version"], `is ${version}, from a newer release of Slalom: upgrade to import it`);
  const games = json.read(["games"], ARCHIVED_GAMES);
  return { ...json.read([], head), games: games.sort((a, b) => a.id - b.id) };
}

/** Writes one game on each line, so that the file can be searched and compared with text tools, and read in pieces. */
export async function* makeArchive(archive: StoredArchive): AsyncGenerator<string> {
  const { contest, gaps, missedGames, games, lastGameId, hasPlannerScores } = archive;
  const version = lastGameId > CONTEST_GAMES || gaps.length > 0 || hasPlannerScores ? 2 : 1;
  yield `{"format":"${FORMAT}","version":${version},\n"contest":${JSON.stringify(contest)},\n`;
  if (version > 1) yield `"gaps":${JSON.stringify(gaps)},\n`;
  if (missedGames.length > 0) yield `"missedGames":${JSON.stringify(missedGames)},\n`;
  yield `${GAMES_START}\n`;
  let separator = "";
  for await (const each of games) {
    yield separator + JSON.stringify(each);
    separator = ",\n";
  }
  yield `\n${GAMES_END}\n`;
}
