// Made-up contests for tests of what the pages say. No planner's budget is involved, so they are alike on every machine.
import {
  createContest,
  openDatabase,
  saveGame,
  saveGameResult,
  saveMissCause,
  saveRivalPlan,
  saveSubmission,
} from "@slalom/db";
import { Records } from "@slalom/experiments/records";
import { evaluate, formatGame, parseGame } from "@slalom/sim";
import { plansFor } from "@slalom/testing/counting-solver";
import { SUITES } from "@slalom/testing/games";
import { IN_STEP_2, IN_STEP_6, NEVER, TIE_TARGETS } from "@slalom/testing/tied-plans";

/** One game for each kind of result. `ranking` has each player's score, by rank. `ours` has our plans in the order sent. */
export const EVERY_RESULT = [
  { ranking: { ada: 1, bo: 0 }, missCause: "The bot had not joined yet." },
  { ranking: { us: 1, ada: 1, bo: 0 }, ours: [NEVER, IN_STEP_6, IN_STEP_2], rivals: { ada: IN_STEP_6 } },
  { ranking: { ada: 1, us: 1, bo: 0 }, ours: [IN_STEP_6], rivals: { ada: IN_STEP_2 } },
  { ranking: { us: 1, ada: 0, bo: 0 }, ours: [IN_STEP_2] },
  { ranking: { ada: 4, us: 1, bo: 0 }, ours: [IN_STEP_2] },
  { ranking: { ada: 1, bo: 1 }, rivals: { ada: IN_STEP_2, bo: IN_STEP_6 }, missCause: "The server did not answer." },
  { ranking: { us: 1, ada: 0, bo: 0 }, ours: [IN_STEP_2] },
];

/** Five built-in games. We fly the record plan, against a rival who gives up on that plan and two simple planners. */
export function makeFullGames() {
  return SUITES.standard.slice(0, 5).map(({ name, game }) => {
    const record = [...new Records().find(name).plan];
    const plans = Object.entries({
      us: record,
      quitter: record.map((angle, step) => (step < 250 ? angle : 0)),
      pitstop: plansFor(game, "stop-and-go").at(-1).plan,
      sample: plansFor(game, "sample").at(-1).plan,
    });
    const scores = plans.map(([player, plan]) => [player, evaluate(game, plan).score]);
    const { us, ...rivals } = Object.fromEntries(plans.map(([player, plan]) => [player, [...plan].map(String)]));
    const ranking = Object.fromEntries(scores.sort((a, b) => b[1] - a[1]));
    return { targets: formatGame(game), ranking, ours: [us], rivals };
  });
}

/** Stores a live contest in progress, in which we are "us" and send our plans three seconds apart. */
export async function storeContest(file, games, contest = {}) {
  const db = openDatabase(file);
  const { id: contestId } = await createContest(db, {
    name: "Made up",
    source: "live",
    createdAt: 1,
    player: "us",
    ...contest,
  });
  for (const [i, { targets = TIE_TARGETS, ranking, ours = [], rivals = {}, missCause = null }] of games.entries()) {
    const key = { contestId, gameId: i + 1 };
    await saveGame(db, key, { targets, isRevealed: true });
    await saveMissCause(db, key, missCause);
    const receipts = [];
    for (const [j, plan] of ours.entries()) {
      const time = 8500 + 3000 * j;
      const { score } = evaluate(parseGame(targets), plan.map(Number));
      const id = `${contestId}-${i}-${j}`;
      const origin = { planner: "raceline", version: "1", seed: 1, foundTime: time, sentTime: time };
      await saveSubmission(db, key, { id, plan, score, isRevealed: true, answer: "accepted", ...origin });
      receipts.push({ stampedAt: time, time, score, margin: 18_000 - time, isBest: j === ours.length - 1 });
    }
    for (const [player, plan] of Object.entries(rivals)) await saveRivalPlan(db, key, player, plan);
    const results = Object.entries(ranking).map(([player, score], j) => ({ player, score, rank: j + 1 }));
    await saveGameResult(db, key, { results, receipts });
  }
  await db.$disconnect();
}
