// The bot against the arena, as separate processes over HTTP. Arguments: games, speed, and the share of calls that fail.
import { execFileSync } from "node:child_process";
import { isDeepStrictEqual } from "node:util";
import { json, launch, startArena } from "../testing/processes";
import { benchmark, mean, quantile, type ResultRow, round } from "./bench";

const [games = 720, speed = 25, faultRate = 0.2] = process.argv.slice(2).map(Number);
const PARTS = 6;

await benchmark(async (inFolder) => {
  const db = ["--db", inFolder("soak.db")];
  const arena = await startArena([
    "--games",
    games,
    "--speed",
    speed,
    "--fault-rate",
    faultRate,
    "--seed",
    1,
    "--countdown",
    6,
  ]);
  const bot = launch(["bot", "--threads", 2, ...db], { env: { GAME_SERVER: arena.url, TOKEN: "practice" } });
  const memory: number[] = [];
  const sampling = setInterval(
    () => memory.push(Number(execFileSync("ps", ["-o", "rss=", "-p", `${bot.child.pid}`])) / 1024),
    2000,
  );
  await bot
    .says(new RegExp(`over after game ${games}:`), (games * 20_000) / speed + 120_000)
    .finally(() => clearInterval(sampling));
  await bot.stop();

  let theirs: unknown;
  for (let attempt = 0; attempt < 30 && !theirs; attempt++) {
    const reply = await fetch(`${arena.url}/api/ranking/practice`)
      .then((response) => response.json())
      .catch(() => ({}));
    if (reply.ranking) theirs = reply;
  }
  const ours = (await json<ResultRow[]>(["export", "--format", "json", ...db])).filter(
    ({ user_id }) => user_id === "slalom",
  );
  const margins = [...bot.stderr.matchAll(/([\d.]+) s before the deadline/g)].map(([, margin]) => Number(margin));
  const size = Math.ceil(memory.length / PARTS);
  console.table({
    games,
    missed: games - ours.length,
    won: ours.filter(({ rank }) => rank === 1).length,
    meanScore: round(mean(ours.map(({ score }) => score)), 1),
    closestMarginSeconds: quantile(margins, 0),
    standingsEqualTheArenas: isDeepStrictEqual(await json(["standings", "--json", ...db]), theirs),
    peakMiBBySixth: Array.from({ length: PARTS }, (_, i) =>
      round(Math.max(...memory.slice(i * size, (i + 1) * size))),
    ).join(" "),
  });
});
