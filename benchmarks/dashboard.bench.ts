// Each page's data on the real contest and on ten times its rows, the replay's frame rate, and what viewers cost the bot.
import { setTimeout as sleep } from "node:timers/promises";
import { launchBrowser } from "@slalom/testing/browser";
import { json, output, queryPath, startArena, startWeb } from "@slalom/testing/processes";
import type { Page } from "playwright-core";
import { benchmark, launchBot, readOurResults, realContest, round } from "./harness";
import { measurePages } from "./pages";

const VIEWERS = 20;
const GAMES = 3;

async function measureReplay(page: Page, db: string): Promise<void> {
  await output(["simulate", "--games", 2, "--seed", 1, "--db", db]);
  await page.goto(`${(await startWeb(db)).url}/games/2`);
  await page.getByRole("button", { name: "Pause" }).waitFor();
  await sleep(1000);
  const frames = await page.evaluate(async () => {
    let count = 0;
    for (const end = performance.now() + 5000; performance.now() < end; count++)
      await new Promise(requestAnimationFrame);
    return count;
  });
  console.log(`Replay with a ghost: ${round(frames / 5, 1)} frames a second`);
}

/** A viewer of the Live page, without the browser, whose cost is not the server's. */
async function watch(base: string, signal: AbortSignal): Promise<void> {
  const reader = (await fetch(base + queryPath("live.changes"), { signal })).body?.getReader();
  while (!(await reader?.read())?.done) {
    await Promise.all(
      ["live.game", "live.health", "contests.overview"].map(async (name) =>
        (await fetch(base + queryPath(name, { contestId: 1 }), { signal })).text(),
      ),
    );
  }
}

async function keepSolving(base: string, signal: AbortSignal): Promise<void> {
  const game = (await (await fetch(base + queryPath("playground.generate", { family: "mixed", seed: 1 }))).json())
    .result.data.json;
  const task = { game: JSON.stringify(game), planner: "raceline", seconds: 10, seed: 1 };
  while (!signal.aborted) await (await fetch(base + queryPath("playground.solve", task), { signal })).text();
}

async function playWatched(db: string, viewers: number): Promise<object> {
  const web = await startWeb(db);
  const arena = await startArena(["--games", GAMES, "--seed", 1, "--countdown", 3]);
  const bot = launchBot(arena, ["--seed", 1, "--db", db]);
  const leave = new AbortController();
  const load = Array.from({ length: viewers }, () => watch(web.url, leave.signal));
  const ended = Promise.allSettled(viewers > 0 ? [...load, keepSolving(web.url, leave.signal)] : []);
  await bot.says(new RegExp(`game ${GAMES}: score`), 30_000 * GAMES);
  leave.abort();
  await Promise.all([ended, bot.stop(), arena.stop(), web.stop()]);

  const ours = await readOurResults(db);
  const { games } = await json<{ games: { submissions: { sentTime: number; margin: number }[] }[] }>([
    "export",
    "archive",
    "--db",
    db,
  ]);
  const sent = games.flatMap(({ submissions }) => submissions);
  return {
    viewers,
    scores: ours.map(({ score }) => score).join(" "),
    slowestSendToStampMs: round(Math.max(...sent.map(({ sentTime, margin }) => 18_000 - margin - sentTime))),
    closestMarginMs: Math.min(...sent.map(({ margin }) => margin)),
  };
}

await benchmark(async (inFolder) => {
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  for (const times of [1, 10]) {
    await output(["import", "-", "--player", "besukohu", "--db", inFolder(`${times}.db`)], {
      input: realContest(times),
    });
    console.log(`${times} × the real contest`);
    await measurePages(page, inFolder(`${times}.db`));
  }
  await measureReplay(page, inFolder("replay.db"));
  await browser.close();
  if (process.argv[2] !== "pages")
    console.table([await playWatched(inFolder("alone.db"), 0), await playWatched(inFolder("watched.db"), VIEWERS)]);
});
