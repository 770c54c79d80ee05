// How long a trivial job takes through the Redis queue, and in process.
import { launch, output, startRedis } from "@slalom/testing/processes";
import { benchmark, round, timed } from "./harness";

const JOBS = 300;

await benchmark(async (inFolder) => {
  const db = ["--db", inFolder("runs.db")];
  const env = { REDIS_URL: (await startRedis()).url };
  const worker = launch(["worker", "--threads", 1], { env });
  await worker.says(/is ready/);
  // The difference between a long run and a short one leaves out starting up.
  const measureJob = async (options?: { env: typeof env }): Promise<number> => {
    const run = (count: number): Promise<number> =>
      timed(() => output(["compare", "sample", "sample", "--games", count, "--jobs", 1, ...db], options));
    await run(JOBS / 3);
    return round(((await run(JOBS + 1)) - (await run(1))) / JOBS, 1);
  };
  console.table({ msAJobInProcess: await measureJob(), msAJobThroughRedis: await measureJob({ env }) });
  await worker.stop();
});
