import type { DbClient } from "./database";
import type { GameKey, GameRange } from "./games";
import type { PlannerScore as Row } from "./generated/client";

export type PlannerScore = Omit<Row, keyof GameKey>;

/** A bot that rejoins a game replaces what the last one stored. */
export async function savePlannerScores(db: DbClient, key: GameKey, scores: readonly PlannerScore[]): Promise<void> {
  await db.plannerScore.deleteMany({ where: key });
  await db.plannerScore.createMany({ data: scores.map((score) => ({ ...key, ...score })) });
}

export interface PlannerSummary {
  readonly planner: string;
  readonly games: number;
  /** The number of games in which it found the plan that counted. */
  readonly counted: number;
  readonly failures: number;
  /** Over the games in which it gave a plan: its score, and how far that was behind the score that counted. */
  readonly meanScore: number | null;
  readonly meanBehind: number | null;
}

export function summarisePlanners(db: DbClient, contestId: number, range: GameRange): Promise<PlannerSummary[]> {
  const { from = 0, to = Number.MAX_SAFE_INTEGER } = range;
  return db.$queryRaw`
    SELECT own.planner, count(*) AS games, count(nullif(own.planner = best.planner, 0)) AS counted,
      count(own.failure) AS failures, avg(own.score) AS meanScore, avg(best.serverScore - own.score) AS meanBehind
    FROM PlannerScore AS own
    JOIN Submission AS best ON best.contestId = own.contestId AND best.gameId = own.gameId AND best.isBest
    WHERE own.contestId = ${contestId} AND own.gameId BETWEEN ${from} AND ${to} GROUP BY own.planner`;
}
