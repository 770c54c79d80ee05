// Runs each command of the tutorial and the library's page.
import { readFileSync } from "node:fs";
import { python } from "@slalom/testing/optional-parts";
import { expect, test } from "vitest";
import {
  findCommands,
  finish,
  ON_REAL_SERVER,
  OPERATOR_PAGES,
  SLALOM,
  serveContest,
  setUpCheckout,
} from "./support/documented";

const PAGES = ["docs/tutorial.md", "docs/library.md"];
const { covered, documented, inCheckout, whenScoring } = setUpCheckout(PAGES);

documented(
  "the tutorial's game is solved, scored and drawn",
  [
    `${SLALOM} solve examples/game.json --seconds 2 > plan.json`,
    `${SLALOM} eval examples/game.json plan.json`,
    `${SLALOM} draw examples/game.json plan.json --out plan.svg`,
  ],
  async (solve, evaluate, draw) => {
    const [, score] = /^score (\d+)/m.exec(await finish(solve({ "--seconds 2": "--threads 1 --planner stop-and-go" })));
    expect(await finish(evaluate())).toContain(`score ${score}\n`);
    await finish(draw());
    expect(readFileSync(inCheckout("plan.svg"), "utf8")).toContain(`that scores ${score}<`);
  },
);

const FIRST_GUESS = "'cmd:python3 mine.py 0.3 1'";
const TUNED = "cmd:python3 mine.py 0.8 6";

documented(
  "the tutorial's planner is tried, measured, compared and tuned",
  [
    `${SLALOM} solve examples/game.json --planner ${FIRST_GUESS} > my-plan.json`,
    `${SLALOM} bench --planner ${FIRST_GUESS} --games 24 --seconds 1`,
    `${SLALOM} compare 'cmd:python3 mine.py 0.3 4' ${FIRST_GUESS} --games 24`,
    `${SLALOM} tune 'cmd:python3 mine.py {braking} {detour}' --param braking=0.2..1 --param detour=0..10 --start braking=0.3 --start detour=1 --trials 30 --games 24`,
    `${SLALOM} runs`,
  ],
  async (solve, bench, compare, tune, runs) => {
    const small = { "--games 24": "--games 2 --start-up 30", "--trials 30": "--trials 3 --check-games 2" };
    expect(await finish(solve({ " >": " --start-up 30 >" }))).toMatch(/^score [4-9]\d,/m);
    expect(await finish(bench(small))).toMatch(/^all +2 +[3-9]\d/m);
    expect(await finish(compare(small))).toContain("difference");
    expect(await finish(tune(small))).toContain("--planner 'cmd:python3 mine.py 0.");
    expect(await finish(runs())).toMatch(/\{braking\}.*\n.* against .*\n.*mean score/);
  },
  { needs: python },
);

documented(
  "the tutorial's planner plays a practice contest",
  [`npm start -- --planner '${TUNED}'`],
  async (run) => {
    const start = run({ "npm start --": "npm start -- --port 0 --threads 1 --rivals 0 --speed 3" });
    await whenScoring(start, [TUNED]);
  },
  { needs: python },
);

documented(
  "the tutorial's planner plays a real server",
  [`${ON_REAL_SERVER} -- --planner '${TUNED}' --planner raceline`],
  async (run) => {
    const { url } = await serveContest({ speed: 3, countdown: 0 });
    const start = run({ "https://contest.example": url, "npm start --": "npm start -- --port 0 --threads 1" });
    await whenScoring(start, [TUNED, "raceline"]);
  },
  { needs: python },
);

documented(
  "the library's example plays a game",
  [`${SLALOM} arena --port 8080`, "GAME_SERVER=http://127.0.0.1:8080 TOKEN=practice node my-bot.mjs"],
  async (runArena, runBot) => {
    const [, port] = await runArena({ 8080: "0 --rivals 0 --countdown 0" }).says(/Arena: +\S+:(\d+)/);
    expect(await finish(runBot({ 8080: port }))).toMatch(/: ([1-9]\d+) by our evaluator, \1 by the server/);
  },
);

test("the commands above are those that the pages show, apart from those that the README and the runbook show too", () => {
  const shownThere = findCommands(OPERATOR_PAGES);
  const listOwn = (commands) => [...commands].filter((command) => !shownThere.has(command)).sort();
  expect(listOwn(covered)).toEqual(listOwn(findCommands(PAGES)));
});
