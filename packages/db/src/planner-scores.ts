import * as z from "zod";
import type { DbClient } from "./database";
import type { GameKey, GameRange } from "./games";
import type { PlannerScore as Row } from "./generated/client";
import { parseStored } from "./json-columns";

export type PlannerScore = Omit<Row, keyof GameKey>;

/** A bot that rejoins a game replaces what the last one stored. */
export async function savePlannerScores(db: DbClient, key: GameKey, scores: readonly PlannerScore[]): Promise<void> {
  await db.plannerScore.deleteMany({ where: key });
  await db.plannerScore.createMany({ data: scores.map((score) => ({ ...key, ...score })) });
}

const PLANNER_SUMMARY = z.object({
  planner: z.string(),
  games: z.number(),
  /** The number of games in which it found the plan that counted. */
  counted: z.number(),
  failures: z.number(),
  /** Over the games in which it gave a plan: its score, and how far that was behind the score that counted. */
  meanScore: z.number().nullable(),
  meanBehind: z.number().nullable(),
});

export type PlannerSummary = z.infer<typeof PLANNER_SUMMARY>;

export async function summarisePlanners(
  db: DbClient,
  contestId: number,
  { from = 0, to = Number.MAX_SAFE_INTEGER }: GameRange,
): Promise<PlannerSummary[]> {
  const rows = await db.$queryRaw<{ summary: string }[]>`
    SELECT json_object(
      'planner', own.planner, 'games', count(*), 'counted', count(nullif(own.planner = best.planner, 0)),
      'failures', count(own.failure), 'meanScore', avg(own.score), 'meanBehind', avg(best.serverScore - own.score)
    ) AS summary
    FROM PlannerScore AS own
    JOIN Submission AS best ON best.contestId = own.contestId AND best.gameId = own.gameId AND best.isBest
    WHERE own.contestId = ${contestId} AND own.gameId BETWEEN ${from} AND ${to} GROUP BY own.planner`;
  return rows.map(({ summary }) => parseStored(PLANNER_SUMMARY, summary, "a planner's summary"));
}
