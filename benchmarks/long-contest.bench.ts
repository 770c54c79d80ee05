// A contest of 20,000 games with 13 players, stored as the bot stores them: the cost of a game's writes and the memory
// as it grows, and then each page's data. The results are random, since only their number matters here.
import { createContest, getStandings, openDatabase, saveGame, saveGameResult, saveSubmission } from "@slalom/db";
import { formatGame, makeRandom, PLAN_LENGTH } from "@slalom/sim";
import { generateGame } from "@slalom/solver";
import { launchBrowser } from "@slalom/testing/browser";
import { benchmark, formatPeaks, quantile, round, timed } from "./harness";
import { measurePages } from "./pages";

const GAMES = 20_000;
const SAMPLE = 50;
const PLAYERS = Array.from({ length: 13 }, (_, i) => `player${i}`);

await benchmark(async (inFolder) => {
  const db = openDatabase(inFolder("long.db"));
  const random = makeRandom(1);
  const { id: contestId } = await createContest(db, { name: "long", source: "live", createdAt: 0, player: "player0" });
  const targets = formatGame(generateGame("mixed", random));
  const plan = Array.from({ length: PLAN_LENGTH }, () => `${6 * random() - 3}`);
  const writes: number[] = [];
  const memory: number[] = [];

  const store = async (gameId: number): Promise<void> => {
    const key = { contestId, gameId };
    const sent = { id: `${gameId}`, plan, planner: "raceline", version: "1", seed: 1, foundTime: 9000, sentTime: 9000 };
    const order = PLAYERS.map((player) => ({ player, score: 100 + Math.floor(9 * random()) })).sort(
      (a, b) => b.score - a.score,
    );
    await saveGame(db, key, { targets, isRevealed: true });
    await saveSubmission(db, key, { ...sent, isRevealed: true, score: 100, answer: "accepted" });
    await saveGameResult(db, key, {
      results: order.map((result, i) => ({ ...result, rank: i + 1 })),
      receipts: [{ stampedAt: gameId, time: 9001, margin: 8999, score: 100, isBest: true }],
    });
  };
  for (let gameId = 1; gameId <= GAMES; gameId++) {
    writes.push(await timed(() => store(gameId)));
    if (gameId % SAMPLE !== 0) continue;
    // Native memory is freed only between turns of the event loop.
    await new Promise(setImmediate);
    memory.push(process.memoryUsage.rss() / 2 ** 20);
  }
  console.table({
    writeMsFromGame10: round(quantile(writes.slice(10, 10 + SAMPLE), 0.5), 1),
    writeMsAtTheEnd: round(quantile(writes.slice(-SAMPLE), 0.5), 1),
    readStandingsMs: round(await timed(() => getStandings(db, contestId))),
    peakMiBBySixth: formatPeaks(memory),
  });

  const browser = await launchBrowser();
  await measurePages(await browser.newPage(), inFolder("long.db"));
  await browser.close();
});
