import type { Database, GameKey } from "@slalom/db";
import { listGameProgress, reviseContest, saveGame, savePlannerScores, saveSubmission } from "@slalom/db";
import { TIMELINE } from "@slalom/sim";
import type { GameReport } from "../contracts";

/** Stores the parts of a report that differ from `stored`, the last report of this game that was stored. */
export function saveReport(db: Database, key: GameKey, report: GameReport, stored?: GameReport): Promise<void> {
  const { contestId, gameId } = key;
  const { timeScale, deadline, targets, isRevealed, ownOptional, plannerScores } = report;
  return db.$transaction(async (tx) => {
    // The server's own list has completed a ranked game, and a report that is stored again must not undo that.
    const [progress] = stored ? [] : await listGameProgress(tx, contestId, { from: gameId, to: gameId });
    const seenStartAt = targets && deadline ? deadline.wall - timeScale * TIMELINE.deadline : undefined;
    if (stored?.isRevealed !== isRevealed || stored.ownOptional?.x !== ownOptional?.x)
      await saveGame(tx, key, { ...(targets && { targets, isRevealed }), seenStartAt, ownOptional });
    for (const sent of progress?.isRanked ? [] : report.submissions) {
      const isStored = stored?.submissions.some(({ id, answer }) => id === sent.id && answer === sent.answer);
      if (!isStored) await saveSubmission(tx, key, sent);
    }
    if (plannerScores && !stored?.plannerScores) await savePlannerScores(tx, key, plannerScores);
    if (!stored) await reviseContest(tx, contestId, { timeScale });
    if (report.isFinal) await reviseContest(tx, contestId, { finalGameId: gameId });
  });
}
