import { findContest, getStandings, reviseContest } from "@slalom/db";
import { type Body, CallError, makeRankingBody } from "@slalom/protocol";
import type { Context } from "./context";

type Row = Body<"ranking">["ranking"][number];

/** Holds our standings against the server's, and flags the contest for as long as they differ. */
export async function auditStandings({ db, server, journal, writes }: Context, contestId: number): Promise<void> {
  const reply = await server.callWhenCalm("ranking", (client, options) => client.ranking(options));
  if (reply instanceof CallError) return;
  const { gameId, standings } = await getStandings(db, contestId);
  // Another game has ended meanwhile, or the last one had no players. The next audit will tell.
  if (reply.body.game_id !== gameId) return;

  const discrepancy = firstDifference(makeRankingBody(gameId, standings).ranking, reply.body.ranking);
  if (discrepancy === (await findContest(db, contestId))?.discrepancy) return;
  if (discrepancy) journal.warn(`our standings differ from the server's after game ${gameId}: ${discrepancy}`);
  writes.push({ run: (db) => reviseContest(db, contestId, { discrepancy }) });
}

function firstDifference(ours: readonly Row[], theirs: readonly Row[]): string | null {
  const describe = (row: Row | undefined): string =>
    row ? `${JSON.stringify(row.user_id)} with ${row.point}` : "nobody";
  for (let i = 0; i < Math.max(ours.length, theirs.length); i++) {
    const [our, their] = [describe(ours[i]), describe(theirs[i])];
    if (our !== their) return `in place ${i + 1} we have ${our}, and the server has ${their}`;
  }
  return null;
}
