// The ceiling of each built-in game against the scores that it must not fall under: par, finer steering and a short run.
import { parseGame } from "@slalom/sim";
import { findCeiling, PlannerPool } from "@slalom/solver";
import bench from "../packages/experiments/games/bench-games.json";
import hard from "../packages/experiments/games/hard-games.json";
import { benchmark, mean, round } from "./harness";

await benchmark(async () => {
  const pool = new PlannerPool({ threads: 1 });
  const rows: { name: string; room: number; share: number; overFiner: number; seconds: number }[] = [];
  for (const { name, state, par, ...rest } of [...bench, ...hard]) {
    const game = parseGame(state);
    const score = Math.max(par, (await pool.solve({ game, milliseconds: 250 })).score);
    const start = performance.now();
    const { ceiling } = await findCeiling(game);
    rows.push({
      name,
      room: ceiling - score,
      share: ceiling / score,
      overFiner: "finer_steering" in rest ? ceiling - Number(rest.finer_steering) : Infinity,
      seconds: (performance.now() - start) / 1000,
    });
    console.error(`${name}: score ${score}, ceiling ${ceiling}`);
  }
  await pool.close();
  console.table({
    games: rows.length,
    underAScore: rows.flatMap(({ name, room }) => (room < 0 ? name : [])).join(" ") || "none",
    leastRoom: Math.min(...rows.map(({ room }) => room)),
    leastOverFinerSteering: Math.min(...rows.map(({ overFiner }) => overFiner)),
    meanPercentAbove: round(100 * (mean(rows.map(({ share }) => share)) - 1), 1),
    slowestSeconds: round(Math.max(...rows.map(({ seconds }) => seconds)), 1),
  });
});
