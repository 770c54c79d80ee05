/** A whole contest as one JSON file. Every later release must go on reading every version written here. */
import { CONTEST_GAMES, MAX_GAME_ID } from "@slalom/sim";
import { z } from "zod";
import { angles, decimal, GAME_SCHEMAS } from "../game-file";
import { JsonFile } from "../json";
import { fileError, SIZE_LIMITS, type UserFile } from "../user-file";

const FORMAT = "slalom-contest";
/** Version 2 added games past 720, gaps, and each planner's score. A contest that needs none of them is still written as version 1. */
const VERSION = 2;
export const MAX_PLAYER_LENGTH = 1000;
/** The bound on ranks and scores. */
export const MAX_WHOLE = 1_000_000;

const player = z.string().max(MAX_PLAYER_LENGTH);
const score = z.int().min(0).max(MAX_WHOLE);
const gameId = z.int().min(1).max(MAX_GAME_ID);
const time = z.number().nullable();

function unique<T>(item: z.ZodType<T>, keyOf: (item: T) => unknown, what: string): z.ZodType<T[]> {
  return z.array(item).refine((items) => new Set(items.map(keyOf)).size === items.length, `has the same ${what} twice`);
}

const submission = z.strictObject({
  planner: z.string().nullable(),
  version: z.string().nullable(),
  seed: z.int32().nullable(),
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

const game = z.strictObject({
  id: gameId,
  targets: GAME_SCHEMAS.eval.nullable(),
  isRevealed: z.boolean(),
  ownOptional: z.object({ x: decimal, y: decimal }).nullable(),
  seenStartAt: time,
  startAt: time,
  isRanked: z.boolean(),
  isDetailed: z.boolean(),
  draft: angles.nullable(),
  note: z.string(),
  results: unique(
    z.strictObject({ player, rank: z.int().min(1).max(MAX_WHOLE), score }),
    (result) => result.player,
    "player",
  ),
  submissions: z.array(submission),
  rivalPlans: unique(z.strictObject({ player, plan: angles }), (rival) => rival.player, "player"),
  plannerScores: unique(plannerScore, ({ planner }) => planner, "planner").optional(),
});

/** What each player earned in those games of a range whose results are not stored. */
const gap = z.strictObject({
  firstGameId: gameId,
  lastGameId: gameId,
  players: unique(
    z.strictObject({ player, place: z.int().min(1).max(MAX_WHOLE), points: z.string().regex(/^\d{1,4000}$/) }),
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
});

export type ArchivedGame = z.infer<typeof game>;
export type Gap = z.infer<typeof gap>;

export interface Archive extends z.infer<typeof head> {
  /** In the order of their ids. They may be read only as they are needed, and more than once. */
  readonly games: Iterable<ArchivedGame> | AsyncIterable<ArchivedGame>;
}

/** The version depends on these two, and has to be written before the games are read. */
export type StoredArchive = Archive & { readonly lastGameId: number; readonly hasPlannerScores: boolean };

const GAMES_START = '"games":[\n';

export function isArchive(json: JsonFile): boolean {
  return json.at(["format"]) === FORMAT;
}

/** Whether a file starts as `makeArchive` writes it. */
export function hasArchiveLayout(bytes: Uint8Array): boolean {
  return new RegExp(`^\\{"format":"${FORMAT}","version":\\d+,\n`).test(Buffer.from(bytes.subarray(0, 50)).toString());
}

export function readArchive(json: JsonFile): Archive {
  const version = json.read(["version"], z.int().positive());
  if (version > VERSION)
    throw json.error(["version"], `is ${version}, from a newer release of Slalom: upgrade to import it`);
  const games = json.read(
    ["games"],
    unique(game, ({ id }) => id, "game"),
  );
  return { ...json.read([], head), games: games.sort((a, b) => a.id - b.id) };
}

/** Reads a file with the layout of `makeArchive` a game at a time. One from days of play is too long to parse whole. */
export function readLargeArchive(file: UserFile): Archive {
  const bytes = Buffer.from(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length);
  const start = bytes.indexOf(`\n${GAMES_START}`) + 1 + GAMES_START.length;
  const end = bytes.lastIndexOf("\n]}");
  if (start <= GAMES_START.length || end < start) throw fileError(file, undefined, "it is cut short");
  const headText = bytes.toString("utf8", 0, start);

  function* readGames(): Generator<ArchivedGame> {
    for (let [at, line, lastId] = [start, headText.split("\n").length, 0]; at < end; line++) {
      const lineEnd = bytes.indexOf("\n", at);
      if (lineEnd - at > SIZE_LIMITS.games) throw fileError(file, line, "a large archive must have one game a line");
      const next = new JsonFile(file, bytes.toString("utf8", at, lineEnd).replace(/,$/, ""), line).read([], game);
      if (next.id <= lastId) throw fileError(file, line, `game ${next.id} is out of order, or there twice`);
      yield next;
      [at, lastId] = [lineEnd + 1, next.id];
    }
  }
  return { ...readArchive(new JsonFile(file, `${headText}]}`)), games: { [Symbol.iterator]: readGames } };
}

/** A game a line, so that the file can be searched and compared with text tools, and read in pieces. */
export async function* makeArchive({
  contest,
  gaps,
  games,
  lastGameId,
  hasPlannerScores,
}: StoredArchive): AsyncGenerator<string> {
  const version = lastGameId > CONTEST_GAMES || gaps.length > 0 || hasPlannerScores ? 2 : 1;
  yield `{"format":"${FORMAT}","version":${version},\n"contest":${JSON.stringify(contest)},\n`;
  if (version > 1) yield `"gaps":${JSON.stringify(gaps)},\n`;
  yield GAMES_START;
  let separator = "";
  for await (const each of games) {
    yield separator + JSON.stringify(each);
    separator = ",\n";
  }
  yield "\n]}\n";
}
