// The ceiling against the scores that it must not fall under. The argument is a number of generated games, which are
// played for a quarter of a second each. With none, it takes the built-in games, with their par and finer steering.
import { parseGame } from "@slalom/sim";
import { findCeiling, generateGames, PlannerPool } from "@slalom/solver";
import bench from "../packages/experiments/games/bench-games.json";
import hard from "../packages/experiments/games/hard-games.json";
import { benchmark, mean, round } from "./harness";

const [count, seed = 4242] = process.argv.slice(2).map(Number);

await benchmark(async () => {
  const games: { name: string; game: ReturnType<typeof parseGame>; par?: number; finer_steering?: number }[] = count
    ? generateGames(count, seed)
    : [...bench, ...hard].map((entry) => ({ ...entry, game: parseGame(entry.state) }));
  const pool = new PlannerPool({ threads: 1 });
  const rows: { name: string; room: number; share: number; overFiner: number; seconds: number }[] = [];
  for (const { name, game, par = 0, finer_steering: finer = 0 } of games) {
    const score = Math.max(par, (await pool.solve({ game, milliseconds: 250 })).score);
    const start = performance.now();
    const { ceiling } = await findCeiling(game);
    rows.push({
      name,
      room: ceiling - score,
      share: ceiling / score,
      overFiner: ceiling - finer,
      seconds: (performance.now() - start) / 1000,
    });
    console.error(`${name}: score ${score}, ceiling ${ceiling}`);
  }
  await pool.close();
  console.table({
    games: rows.length,
    underAScore: rows.flatMap(({ name, room }) => (room < 0 ? name : [])).join(" ") || "none",
    leastRoom: Math.min(...rows.map(({ room }) => room)),
    ...(!count && { leastOverFinerSteering: Math.min(...rows.map(({ overFiner }) => overFiner)) }),
    meanPercentAbove: round(100 * (mean(rows.map(({ share }) => share)) - 1), 1),
    slowestSeconds: round(Math.max(...rows.map(({ seconds }) => seconds)), 1),
  });
});
