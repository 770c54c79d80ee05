/** A whole contest as one JSON file. Every later release must go on reading every version written here. */
import { CONTEST_GAMES } from "@slalom/sim";
import { z } from "zod";
import { angles, decimal, GAME_SCHEMAS } from "../files/game-file";
import type { JsonFile } from "../files/json";

const FORMAT = "slalom-contest";
const VERSION = 1;
export const MAX_PLAYER_LENGTH = 1000;
/** The bound on ranks and scores. */
export const MAX_WHOLE = 1_000_000;

const player = z.string().max(MAX_PLAYER_LENGTH);
const score = z.int().min(0).max(MAX_WHOLE);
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

const game = z.strictObject({
  id: z.int().min(1).max(CONTEST_GAMES),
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
});

const content = z.object({
  contest: z.strictObject({
    name: z.string(),
    source: z.enum(["live", "simulated", "imported"]),
    createdAt: z.number(),
    server: z.string().nullable(),
    player: player.nullable(),
    timeScale: z.number().positive(),
    discrepancy: z.string().nullable(),
  }),
  games: unique(game, ({ id }) => id, "game"),
});

export type ArchivedGame = z.infer<typeof game>;
export type Archive = z.infer<typeof content>;

export function isArchive(json: JsonFile): boolean {
  return json.at(["format"]) === FORMAT;
}

export function readArchive(json: JsonFile): Archive {
  const version = json.read(["version"], z.int().positive());
  if (version > VERSION)
    throw json.fault(["version"], `is ${version}, from a newer release of Slalom: upgrade to import it`);
  return json.read([], content);
}

/** A game a line, so that the file can be searched and compared with text tools. */
export function makeArchive({ contest, games }: Archive): string {
  const lines = games.map((each) => JSON.stringify(each)).join(",\n");
  return `{"format":"${FORMAT}","version":${VERSION},\n"contest":${JSON.stringify(contest)},\n"games":[\n${lines}\n]}\n`;
}
