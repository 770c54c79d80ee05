import { findContest, getStandings, reviseContest, saveGap } from "@slalom/db";
import { type Body, makeRankingBody } from "@slalom/protocol";
import type { Recording } from "./recording";

type Row = Body<"ranking">["ranking"][number];

/**
 * Compares our standings with the server's. Where games from `firstUnstoredId` on are not stored, what we lack is kept
 * as a gap. Any other difference flags the contest, for as long as it lasts. Returns whether they now agree.
 */
export async function checkStandings(
  { contestId, db, monitor }: Recording,
  { game_id: gameId, ranking }: Body<"ranking">,
  firstUnstoredId: number | undefined,
): Promise<boolean> {
  const { standings } = await getStandings(db, contestId, gameId);
  let discrepancy = describeFirstDifference(makeRankingBody(gameId, standings).ranking, ranking);

  if (discrepancy && firstUnstoredId !== undefined) {
    const ours = new Map(standings.map(({ player, total }) => [player, total]));
    const lacking = ranking.flatMap(({ user_id: player, rank: place, point }) => {
      const points = BigInt(point) - (ours.get(player) ?? 0n);
      return points === 0n ? [] : { player, place, points: `${points}` };
    });
    if (lacking.length > 0 && lacking.every(({ points }) => BigInt(points) > 0n)) {
      const gap = { firstGameId: firstUnstoredId, lastGameId: gameId, players: lacking };
      await db.$transaction((tx) => saveGap(tx, contestId, gap));
      discrepancy = null;
    }
  }

  if (discrepancy !== (await findContest(db, contestId))?.discrepancy) {
    if (discrepancy) monitor.warn(`our standings differ from the server's after game ${gameId}: ${discrepancy}`);
    await reviseContest(db, contestId, { discrepancy });
  }
  return discrepancy === null;
}

function describeFirstDifference(ours: readonly Row[], theirs: readonly Row[]): string | null {
  const describe = (row?: Row): string => (row ? `${JSON.stringify(row.user_id)} with ${row.point}` : "nobody");
  const longer = ours.length > theirs.length ? ours : theirs;
  const i = longer.findIndex((_, i) => describe(ours[i]) !== describe(theirs[i]));
  const difference = `in place ${i + 1} we have ${describe(ours[i])}, and the server has ${describe(theirs[i])}`;
  // A total can have thousands of digits.
  return i < 0 ? null : difference.replace(/(\d{20})\d+(\d{20})/g, "$1…$2");
}
