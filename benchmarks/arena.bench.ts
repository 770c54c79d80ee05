// 100 clients call all eight routes of an arena with its rivals, each as fast as the limiter lets it, for two games.
// With the argument `state`, the arena keeps a state file.
import { writeFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { formatPoint, generateRequired, makeRandom } from "@slalom/sim";
import { startArena } from "@slalom/testing/processes";
import { benchmark, quantile, round, timed } from "./harness";

const CLIENTS = 100;
/** The first game only fills the history, so that `game` and `result` have something to answer. */
const WARM_UP_MS = 20_000;
const MEASURED_MS = 40_000;

await benchmark(async (inFolder) => {
  const users = Array.from({ length: CLIENTS }, (_, i) => `user${i}`);
  writeFileSync(inFolder("users.tsv"), users.map((user) => `${user}\t${user}-token`).join("\n"));
  const state = process.argv[2] === "state" ? ["--state", inFolder("arena.db")] : [];
  const { port, stop } = await startArena(["--users", inFolder("users.tsv"), "--countdown", 0, "--seed", 1, ...state]);
  const start = performance.now();
  const random = makeRandom(1);
  const plan = Array.from({ length: 300 }, () => String(6 * random() - 3));
  const points = generateRequired(random).map(formatPoint);
  const planBody = JSON.stringify(plan);
  const evalBody = JSON.stringify({ checkpoint_size: "0.01", required: points, optional: points, plan });

  const agent = new Agent({ keepAlive: true });
  const call = (path: string, body: string | undefined): Promise<number> =>
    new Promise((resolve, reject) => {
      request({ host: "127.0.0.1", port, path: `/api/${path}`, agent, method: body ? "POST" : "GET" }, (response) =>
        response.resume().on("end", () => resolve(response.statusCode ?? 0)),
      )
        .on("error", reject)
        .end(body);
    });

  const times: number[] = [];
  let refused = 0;
  const keepCalling = async (route: string, user: string): Promise<void> => {
    await sleep(1000 * random());
    while (performance.now() - start < WARM_UP_MS + MEASURED_MS) {
      const elapsed = performance.now() - start;
      const game = 1 + Math.floor(elapsed / 20_000);
      const tail = { optional: `/${game}`, plan: `/${game}`, game: "/1", result: `/1/${user}/0` }[route] ?? "";
      const body = { optional: '{"x":"3","y":"4"}', plan: planBody, eval: evalBody }[route];
      const time = await timed(async () => {
        const status = await call(`${route}/${user}-token${tail}`, body);
        if (status !== 200 && elapsed > WARM_UP_MS) refused++;
      });
      if (elapsed > WARM_UP_MS) times.push(time);
      // A second from the reply, so that the limiter never has to hold a call.
      await sleep(1001);
    }
  };
  const routes = ["state", "optional", "plan", "eval", "ranking", "history", "game", "result"];
  await Promise.all(users.flatMap((user) => routes.map((route) => keepCalling(route, user))));
  await stop();

  console.table({
    callsASecond: round((1000 * times.length) / MEASURED_MS),
    refused,
    medianMs: round(quantile(times, 0.5), 1),
    p99Ms: round(quantile(times, 0.99), 1),
  });
});
