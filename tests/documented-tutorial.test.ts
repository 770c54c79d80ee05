// Runs each command of the tutorial and the library's page.
import { readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { python } from "@slalom/testing/optional-parts";
import { expect, test } from "vitest";
import { findCommands, finish, OPERATOR_PAGES, SLALOM, setUpCheckout } from "./support/documented";

const PAGES = ["docs/tutorial.md", "docs/library.md"];
const { covered, documented, inCheckout } = setUpCheckout(PAGES);

const ON_ARENA = "GAME_SERVER=http://127.0.0.1:8080 TOKEN=practice";
const MINE = "'cmd:python3 mine.py'";
const FIXED = "'cmd:python3 fixed.py'";

documented(
  "the tutorial's planner loses, is fixed and put in play, and the standby takes over",
  [
    `${SLALOM} arena --rivals 0 --rival 'starter=cmd:python3 examples/starter.py 0.3'`,
    `${ON_ARENA} npm start -- --planner ${MINE}`,
    `${SLALOM} export game > game.json`,
    `${SLALOM} solve game.json --planner ${MINE} > plan.json`,
    `${SLALOM} eval game.json plan.json`,
    `${SLALOM} draw game.json plan.json --out plan.svg`,
    "sed 's/round(angle, 3)/angle/' mine.py > fixed.py",
    `${SLALOM} rematch ${FIXED} --lost --last 50`,
    `${SLALOM} use ${FIXED}`,
    `${ON_ARENA} ${SLALOM} bot --standby --planner ${FIXED} --db data/standby.db`,
    `${SLALOM} status --db data/standby.db`,
  ],
  async (runArena, runStart, exportGame, solve, evaluate, draw, fix, rematch, use, runStandby, status) => {
    const arena = runArena({ "--rivals": "--port 0 --speed 6 --countdown 0 --seed 1 --rivals" });
    const [, port] = await arena.says(/Arena: +\S+:(\d+)/);
    const start = runStart({ 8080: port, "--planner": "--port 0 --threads 1 --planner" });
    const [, pid] = await start.says(/Started as process (\d+)/);
    // The standby starts early, so that the test waits for fewer games.
    await finish(fix());
    const standby = runStandby({ 8080: port, "--planner": "--speed 6 --threads 1 --planner" });
    await start.says(/score [1-9]\d*, rank 2 of 2/);

    await finish(exportGame());
    const [, score] = /^score (\d+)/m.exec(await finish(solve({ " >": " --start-up 30 >" })));
    const [report, verdict] = await Promise.all(
      [evaluate(), rematch({ "--last 50": "--last 1 --start-up 30 --json" }), draw()].map(finish),
    );
    expect(report).toMatch(new RegExp(`^score ${score}\n.*missed \\w+ target \\w+ by 0\\.\\d+ in step`, "s"));
    expect(readFileSync(inCheckout("plan.svg"), "utf8")).toContain(`that scores ${score}<`);
    expect(JSON.parse(verdict.split("\n")[0]).games).toMatchObject([{ playedRank: 2, rank: 1 }]);

    expect(await finish(use())).toContain("fixed.py");
    await start.says(/now playing with cmd:python3 fixed.py/);
    await standby.says(/standing by/);
    process.kill(Number(pid), "SIGINT");
    await standby.says(/the standby takes over.*rank 1 of 2/s);
    expect((await status().ended).stdout).toMatch(/^Planners: +cmd:python3 fixed.py/m);
  },
  { needs: python },
);

documented(
  "the library's example plays a game",
  [`${SLALOM} arena --port 8080`, "GAME_SERVER=http://127.0.0.1:8080 TOKEN=practice node my-bot.mjs"],
  async (runArena, runBot) => {
    // This checkout borrows its build, so no command has left one in place.
    symlinkSync(resolve("apps/cli/dist"), inCheckout("apps/cli/dist"));
    const [, port] = await runArena({ 8080: "0 --rivals 0 --countdown 0" }).says(/Arena: +\S+:(\d+)/);
    expect(await finish(runBot({ 8080: port }))).toMatch(/: ([1-9]\d+) by our evaluator, \1 by the server/);
  },
);

test("the commands above are those that the pages show, apart from those that the README and the runbook show too", () => {
  const shownThere = findCommands(OPERATOR_PAGES);
  const listOwn = (commands) => [...commands].filter((command) => !shownThere.has(command)).sort();
  expect(listOwn(covered)).toEqual(listOwn(findCommands(PAGES)));
});
