// What the queue costs a job, and what more seeds buy. Arguments: games, and seconds a seed.
import { writeFileSync } from "node:fs";
import { formatGame, makeRandom } from "@slalom/sim";
import { FAMILY_NAMES, generateGame } from "@slalom/solver";
import { json, launch, output, startRedis } from "@slalom/testing/processes";
import { benchmark, mean, round, timed } from "./harness";

const [games = 12, seconds = 1] = process.argv.slice(2).map(Number);
const JOBS = 300;
const SEEDS = 16;

await benchmark(async (inFolder) => {
  const db = ["--db", inFolder("runs.db")];
  const env = { REDIS_URL: (await startRedis()).url };
  const worker = launch(["worker", "--threads", 1], { env });
  await worker.says(/is ready/);
  // The difference between a long run and a short one leaves out starting up.
  const perJob = async (options?: { env: typeof env }): Promise<number> => {
    const run = (count: number): Promise<number> =>
      timed(() => output(["compare", "sample", "sample", "--games", count, "--jobs", 1, ...db], options));
    await run(JOBS / 3);
    return round(((await run(JOBS + 1)) - (await run(1))) / JOBS, 1);
  };
  console.table({ msAJobInProcess: await perJob(), msAJobThroughRedis: await perJob({ env }) });
  await worker.stop();

  const file = inFolder("games.json");
  const copies = Array.from({ length: games * SEEDS }, (_, i) => {
    const index = Math.floor(i / SEEDS);
    return {
      par: 1,
      state: formatGame(generateGame(FAMILY_NAMES[index % FAMILY_NAMES.length] ?? "mixed", makeRandom(31, index))),
    };
  });
  writeFileSync(file, JSON.stringify(copies));
  const { results } = await json<{ results: { score: number; lastPointStep: number }[] }>([
    "bench",
    file,
    "--seconds",
    seconds,
    "--threads",
    1,
    "--jobs",
    64,
    "--json",
    ...db,
  ]);
  console.table(
    [1, 4, SEEDS].map((seeds) => {
      const bests = Array.from({ length: results.length / seeds }, (_, i) =>
        Math.max(...results.slice(i * seeds, (i + 1) * seeds).map(({ score }) => score)),
      );
      return { seeds, meanBestScore: round(mean(bests), 2) };
    }),
  );
});
