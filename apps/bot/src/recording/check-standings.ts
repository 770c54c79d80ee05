import { findContest, getStandings, reviseContest, saveGap } from "@slalom/db";
import { type Body, makeRankingBody } from "@slalom/protocol";
import type { SyncOptions } from "./sync-options";

type Row = Body<"ranking">["ranking"][number];

/**
 * Compares our standings with the server's. Where games from `firstUnstoredId` on are not stored, what we lack is kept
 * as a gap. Any other difference flags the contest, for as long as it lasts. Returns whether they now agree.
 */
export async function checkStandings(
  { contestId, db, monitor }: SyncOptions,
  { game_id: gameId, ranking }: Body<"ranking">,
  firstUnstoredId: number | undefined,
): Promise<boolean> {
  const { standings } = await getStandings(db, contestId, gameId);
  let discrepancy = describeFirstDifference(makeRankingBody(gameId, standings).ranking, ranking);

  if (discrepancy && firstUnstoredId !== undefined) {
    const ours = new Map(standings.map(({ player, total }) => [player, total]));
    const lacking = ranking
      .map(({ user_id, rank, point }) => ({
        player: user_id,
        place: rank,
        points: BigInt(point) - (ours.get(user_id) ?? 0n),
      }))
      .filter(({ points }) => points !== 0n);
    if (lacking.length > 0 && lacking.every(({ points }) => points > 0n)) {
      const players = lacking.map((each) => ({ ...each, points: `${each.points}` }));
      const gap = { firstGameId: firstUnstoredId, lastGameId: gameId, players };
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

const MAX_SHOWN_DIGITS = 40;

function describeFirstDifference(ours: readonly Row[], theirs: readonly Row[]): string | null {
  const describe = (row: Row | undefined): string => {
    if (!row) return "nobody";
    const points =
      row.point.length > MAX_SHOWN_DIGITS ? `${row.point.slice(0, 20)}…${row.point.slice(-20)}` : row.point;
    return `${JSON.stringify(row.user_id)} with ${points}`;
  };
  for (let i = 0; i < Math.max(ours.length, theirs.length); i++) {
    const our = ours[i];
    const their = theirs[i];
    if (our?.user_id !== their?.user_id || our?.point !== their?.point)
      return `in place ${i + 1} we have ${describe(our)}, and the server has ${describe(their)}`;
  }
  return null;
}
