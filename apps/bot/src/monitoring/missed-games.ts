/** Knows why the bot may have no result in each game, and reports each game that should have had a score and has none. */
import { TIMELINE } from "@slalom/sim";
import type { GameOpening, GameReport, Log, MissCause } from "../contracts";

const PAUSED = "The team had paused the bot.";
/** Games in a row that have the same cause share an entry, so this many reach far back. */
const MAX_CAUSES = 100;

/** Returns a function that lists the causes for a report of the game that has just opened, and for the games before it. */
export function trackMissCauses(
  { gameId, timeScale, deadline, isPaused, absenceCause }: GameOpening,
  last: GameReport | undefined,
  { startedAt, now }: { startedAt: number; now: number },
): (report: Pick<GameReport, "submissions">) => MissCause[] {
  const add = (causes: readonly MissCause[], from: number, cause: string): MissCause[] => {
    // The game that the bot joins may be nearly over, so a miss there is no trouble.
    const next = { from, cause: isPaused ? PAUSED : cause, isTrouble: last !== undefined && !isPaused };
    const isRepeat = causes.at(-1)?.cause === next.cause && causes.at(-1)?.isTrouble === next.isTrouble;
    return isRepeat ? [...causes] : [...causes.slice(-MAX_CAUSES), next];
  };
  // Before its first game, the bot may have called the server in vain since it started.
  const gamesSinceStart = Math.floor(((deadline?.wall ?? now) - startedAt) / (timeScale * TIMELINE.period));
  const firstSkipped = last ? last.gameId + 1 : gameId - gamesSinceStart;
  const known = last && last.gameId <= gameId ? last.missCauses : [];
  const earlier = firstSkipped < gameId ? add(known, firstSkipped, absenceCause) : known;
  return ({ submissions }) => add(earlier, gameId, explainSubmissions(submissions) ?? absenceCause);
}

function explainSubmissions(submissions: GameReport["submissions"]): string | undefined {
  const answers = submissions.map(({ answer }) => answer);
  const error = submissions.findLast(({ error }) => error)?.error;
  if (answers.includes("accepted")) return "The server accepted a plan, but left it out of the ranking.";
  if (answers.includes("refused")) return "The server refused the plan as late.";
  return error && `No plan reached the server: ${error}.`;
}

/** Returns a function that takes the results of one run of the server. They come in any order, and may repeat. */
export function watchResults(log: Log): (gameId: number, score: number | null, miss?: MissCause) => void {
  const reported = new Set<number>();
  let lastScoredId = 0;
  let lastMissedId = 0;
  let numInARow = 0;
  return (gameId, score, miss) => {
    if (score) {
      lastScoredId = Math.max(lastScoredId, gameId);
    } else if (miss?.isTrouble && !reported.has(gameId)) {
      reported.add(gameId);
      lastMissedId = Math.max(lastMissedId, gameId);
      if (score === null) log.info(`game ${gameId}: missed. ${miss.cause}`);
      const outcome = score === null ? `game ${gameId} was missed. ${miss.cause}` : `game ${gameId} scored 0.`;
      const streak = ++numInARow > 1 ? ` That makes ${numInARow} games in a row with no score.` : "";
      log.beginProblem("missing-games", { detail: outcome + streak });
    }
    if (lastScoredId < Math.max(1, lastMissedId)) return;
    const streak = numInARow > 1 ? `, after ${numInARow} games with no score` : "";
    log.endProblem("missing-games", `the bot scored in game ${lastScoredId}${streak}`);
    numInARow = 0;
  };
}
