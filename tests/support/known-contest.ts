// A made-up contest in progress, with one game of each kind of result, for tests of what the pages say about them.
import { createContest, openDatabase, saveGame, saveGameResult, saveRivalPlan, saveSubmission } from "@slalom/db";

// Thrust along the x axis from rest reaches (2, 0) after two steps. A detour of four steps delays that to step 6.
const targets = {
  checkpoint_size: "0.01",
  required: [
    { x: "2", y: "0" },
    { x: "9", y: "9" },
  ],
  optional: [],
};
const makePlan = (...start) => [...start, ...Array(300 - start.length).fill(0)].map(String);
const FAST = makePlan();
const SLOW = makePlan(Math.PI / 2, -Math.PI / 2, -Math.PI / 2, Math.PI / 2);
const BLANK = makePlan(...Array(300).fill(Math.PI));

/** `ranking` has each player's score, by rank. `ours` has our plans in the order sent, three seconds apart. */
const GAMES = [
  { ranking: { ada: 1, bo: 0 }, missCause: "The bot had not joined yet." },
  { ranking: { us: 1, ada: 1, bo: 0 }, ours: [BLANK, SLOW, FAST], rivals: { ada: SLOW } },
  { ranking: { ada: 1, us: 1, bo: 0 }, ours: [SLOW], rivals: { ada: FAST } },
  { ranking: { us: 1, ada: 0, bo: 0 }, ours: [FAST] },
  { ranking: { ada: 4, us: 1, bo: 0 }, ours: [FAST] },
  { ranking: { ada: 1, bo: 1 }, rivals: { ada: FAST, bo: SLOW }, missCause: "The server did not answer." },
  { ranking: { us: 1, ada: 0, bo: 0 }, ours: [FAST] },
];

export async function storeKnownContest(file) {
  const db = openDatabase(file);
  const { id: contestId } = await createContest(db, { name: "Known", source: "live", createdAt: 1, player: "us" });
  for (const [i, { ranking, ours = [], rivals = {}, missCause }] of GAMES.entries()) {
    const key = { contestId, gameId: i + 1 };
    await saveGame(db, key, { targets, isRevealed: true });
    await db.game.updateMany({ where: { contestId, id: key.gameId }, data: { missCause } });
    const sent = ours.map((plan, j) => ({ plan, time: 8500 + 3000 * j, score: Number(plan !== BLANK) }));
    for (const { plan, time, score } of sent) {
      const origin = { planner: "raceline", version: "1", seed: 1, foundTime: time, sentTime: time };
      await saveSubmission(db, key, {
        id: `known-${i}-${time}`,
        plan,
        score,
        isRevealed: true,
        answer: "accepted",
        ...origin,
      });
    }
    for (const [player, plan] of Object.entries(rivals)) await saveRivalPlan(db, key, player, plan);
    await saveGameResult(db, key, {
      results: Object.entries(ranking).map(([player, score], j) => ({ player, score, rank: j + 1 })),
      receipts: sent.map(({ time, score }, j) => ({
        stampedAt: time,
        time,
        score,
        margin: 18_000 - time,
        isBest: j === sent.length - 1,
      })),
    });
  }
  await db.$disconnect();
}
