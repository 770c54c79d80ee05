// What the Experiments pages say about each kind of run, and about each of its games.
import { writeFileSync } from "node:fs";
import { openDatabase } from "@slalom/db";
import { openExperiments, STRAIGHT } from "@slalom/testing/experiments";
import { chromium, redisServer } from "@slalom/testing/optional-parts";
import { launch, output, startRedis, startWeb } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { IN_STEP_2, IN_STEP_6, NEVER, TIE_TARGETS } from "@slalom/testing/tied-plans";
import { makeTunableProgram } from "@slalom/testing/tunable-program";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { download, load, press, sees, sharePage } from "./support/browser";
import { storeContest } from "./support/stored-contests";

/** Runs in the page: the numbers and planners' names in the main part that a line break cuts in two. */
function findBrokenWords() {
  const walker = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  const broken = [];
  while (walker.nextNode()) {
    for (const { 0: word, index } of walker.currentNode.data.matchAll(/(?<=[= ])\d[\d.]+|stop-and-go|sample/g)) {
      const range = new Range();
      range.setStart(walker.currentNode, index);
      range.setEnd(walker.currentNode, index + word.length);
      if (new Set([...range.getClientRects()].map(({ top }) => top)).size > 1) broken.push(word);
    }
  }
  return broken;
}

function save(name, text) {
  const path = scratch(name);
  writeFileSync(path, text);
  return path;
}

/** A program whose plan depends on the game's seed, from 1. Past its last plan, it crashes. */
function makeProgram(name, ...plans) {
  const cases = plans.map((plan, i) => `${i + 1}) printf '%s\\n' ${plan.join(" ")};;`).join("\n");
  return `cmd:sh ${save(name, `case $SLALOM_SEED in\n${cases}\n*) echo "no idea" >&2; exit 3;;\nesac`)}`;
}

const saveGames = (count) =>
  save(
    "games.json",
    JSON.stringify(Array.from({ length: count }, (_, i) => ({ ...TIE_TARGETS, name: `g${i + 1}`, seed: i + 1 }))),
  );
const findCard = (page, name) => page.locator("section").filter({ has: page.getByRole("heading", { name }) });
const readTitle = (page) => page.locator("main h2").first().innerText();
const readResult = (page) => page.locator("#result").innerText();
const listRows = async (page) =>
  (await page.getByLabel("Results table").locator("tbody tr").allInnerTexts()).map((row) =>
    row.replace(/\s+/g, " ").trim(),
  );

/** What the tooltip says of each dot of a chart. */
async function readDots(card) {
  const texts = [];
  for (const dot of await card.locator(".recharts-scatter-symbol").all()) {
    await dot.hover();
    const read = async () => (await card.locator(".recharts-tooltip-wrapper").innerText()).replace(/\s+/g, " ");
    await expect.poll(async () => ["", ...texts].includes(await read())).toBe(false);
    texts.push(await read());
  }
  return texts.sort();
}

describe.skipIf(!chromium)("the Experiments pages", () => {
  const file = scratch("slalom.db");
  let db;
  let web;
  sharePage();
  beforeAll(async () => {
    db = openDatabase(file);
    web = await startWeb(file);
    return () => db.$disconnect();
  });

  /** Moves inside the app, which costs less than loading a page. A run that has just been stored appears with the next poll. */
  async function open(page, path) {
    if (!page.url().startsWith(web.url)) return load(page, `${web.url}/experiments${path}`);
    await page.evaluate((href) => window.next.router.push(href), `/experiments${path}`);
  }

  // This test comes first, since it counts on the runs' ids.
  test("on a phone, each kind of run opens with its verdict, only comparable runs are joined, and a dot has its own numbers", async ({
    page,
  }) => {
    const { run, tune } = openExperiments({ db }, file);
    const { planner, games } = makeTunableProgram(18);
    await run({ sides: ["stop-and-go", "sample"], games: "6" });
    await run({ sides: ["stop-and-go"], kind: "bench", games: "hard" });
    await run({ sides: ["sample:seconds=59.125,seed=123456", "stop-and-go", "cmd:exit 1 # <b>bold</b>"], games: "6" });
    await tune({ planner, games, params: ["depth=5..7:int", "mode=b,crash"], starts: ["depth=5", "mode=b"] });

    await page.setViewportSize({ width: 360, height: 720 });
    await open(page, "");
    const opensWith = async (verdict) => {
      await expect.poll(() => readTitle(page)).toMatch(verdict);
      await expect.poll(() => page.evaluate(findBrokenWords)).toEqual([]);
      await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
    };

    await opensWith(/^A gain: on \d+ unseen games, depth=6, mode=b did better than the starting values/);
    for (const title of ["The best so far", "The result against depth", "The result against mode"])
      await expect.poll(() => findCard(page, title).locator(".recharts-scatter-symbol").count()).toBe(3);
    const dots = await readDots(findCard(page, "The best so far"));
    for (const depth of [5, 6, 7]) {
      const values = `depth=${depth}, mode=b`;
      const row = page.getByRole("region", { name: "Candidates" }).getByRole("row").filter({ hasText: values });
      const [number, , , result] = await row.locator("td").allTextContents();
      expect(dots).toContainEqual(expect.stringContaining(`Candidate ${number} ${values} Adjusted score: ${result}`));
    }
    const [workbook] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name: "Download workbook" }).click(),
    ]);
    expect(workbook.suggestedFilename()).toBe("run-4.xlsx");

    await press(page, "compare 3");
    await opensWith("stop-and-go:seconds=60 ranks first.");
    await expect
      .poll(() => page.getByRole("region", { name: "The ranking" }).innerText())
      .toMatch(/100\.0% \([\d.]+% to 100\.0%\)[\s\S]*<b>bold<\/b>/);

    await page.getByLabel("Show").selectOption({ label: "Run 3: cmd:exit 1 # <b>bold</b>" });
    await press(page, "Failures (6)");
    await page.getByLabel("Results table").getByRole("link").first().click();
    expect(await readResult(page)).toMatch(/failed: it ended with code 1\s+.* came 3rd, and lost to stop-and-go/);
    await page.goBack();

    await press(page, "bench 2");
    await opensWith(/^stop-and-go has a mean score of [\d.]+ in 7 games, which is [\d.]+% of par/);
    expect(await findCard(page, "Results across runs").count()).toBe(0);

    await press(page, "compare 1");
    await opensWith("stop-and-go wins more games than sample.");
    await expect.poll(() => findCard(page, "Results across runs").locator(".recharts-line-dot").count()).toBe(2);
  });

  test("each game says won, tied or lost, opens with a contest's sentence or its failure, and can be played again", async ({
    page,
  }) => {
    const beginning = "a-solver-with-a-name-that-goes-on-and-on-and-on";
    const mine = makeProgram(`${beginning}-new.sh`, IN_STEP_6, IN_STEP_2, IN_STEP_2);
    const theirs = makeProgram(`${beginning}-old.sh`, IN_STEP_2, IN_STEP_2, IN_STEP_6, IN_STEP_2);
    const { id } = await openExperiments({ db }, file).run({ sides: [mine, theirs], games: saveGames(4) });
    await open(page, `?a=${id}a&b=${id}b`);
    const rows = [
      "g4 other crash: 0 1 −1 lost",
      "g1 other 1 1 0 lost on the tie-break",
      "g2 other 1 1 0 tied",
      "g3 other 1 1 0 won on the tie-break",
    ];
    await expect.poll(() => listRows(page)).toEqual(rows);
    expect(await readDots(findCard(page, "The score in each game"))).toEqual([
      expect.stringMatching(/^g1, g2, g3 .*new\.sh: 1 .*old\.sh: 1$/),
      expect.stringMatching(/^g4 .*new\.sh: 0 .*old\.sh: 1$/),
    ]);
    for (const [filter, kept] of [
      ["Won (1)", [3]],
      ["Tied (1)", [2]],
      ["Failures (1)", [0]],
      ["Lost (2)", [0, 1]],
    ]) {
      await press(page, filter);
      await expect.poll(() => listRows(page)).toEqual(kept.map((i) => rows[i]));
    }

    await page.getByRole("link", { name: "g1" }).click();
    expect(await readResult(page)).toMatch(
      /new\.sh came 2nd, and lost to .*old\.sh on the tie-break: both scored 1, but after step 5 .*old\.sh led 1 to 0\.$/,
    );
    const game = save("g1.json", await download(page, () => press(page, "The game")));
    expect(JSON.parse(await output(["solve", game, "--planner", mine]))).toEqual(IN_STEP_6);
    for (const [index, sentence] of [
      [1, /new\.sh tied with .*old\.sh: both scored 1 and were level after every step\.$/],
      [3, /^.*new\.sh failed: .*code 3.*no idea/],
    ]) {
      await open(page, `/game?a=${id}a&b=${id}b&i=${index}`);
      await expect.poll(() => readResult(page)).toMatch(sentence);
    }
  });

  test("an unfinished run says so, and runs for as long as its process does", async ({ page }) => {
    const { run } = openExperiments({ db }, file);
    const slow = `cmd:[ $SLALOM_SEED -le 3 ] || sleep 600; yes 0 | head -300`;
    const stop = new AbortController();
    const running = run({ sides: [slow, "sample"], games: saveGames(40), seconds: 600 }, { signal: stop.signal });
    onTestFinished(() => stop.abort());
    const findUnfinished = () => db.run.findFirst({ where: { isFinished: false } });
    await expect.poll(findUnfinished).not.toBeNull();
    const { id } = await findUnfinished();
    await open(page, `?a=${id}a&b=${id}b`);
    await expect.poll(() => readTitle(page)).toMatch(/^So far, 3 of 40 games/);

    // Its last result is now an hour old.
    await db.run.update({ where: { id }, data: { updatedAt: Date.now() - 3_600_000, note: "slow" } });
    await sees(page, new RegExp(`Run ${id}, by slalom compare running[\\s\\S]*slow\\s+3 of 40\\s+running`));
    stop.abort();
    await running;
    await sees(page, new RegExp(`Run ${id}, by slalom compare interrupted[\\s\\S]*So far, 3 of 40 games`));
  });

  test("a rematch shows what changed, and opens each game beside the winner's plan", async ({ page }) => {
    await storeContest(file, [
      { ranking: { ada: 1, us: 0 }, ours: [NEVER], rivals: { ada: IN_STEP_6 } },
      { ranking: { ada: 1, us: 0 }, ours: [NEVER] },
      { ranking: { ada: 4, us: 0 }, ours: [NEVER] },
    ]);
    const { id } = await openExperiments({ db }, file).run({
      kind: "rematch",
      sides: [`cmd:${STRAIGHT}`],
      contest: "1",
      lost: true,
    });
    await open(page, `?a=${id}a`);
    await expect.poll(() => readTitle(page)).toMatch(/1 to 2 turned into wins/);
    expect(await listRows(page)).toEqual([
      "game-1 1 1 0 1st 0, 2nd now won on the tie-break",
      "game-2 1 1 0 1st to 2nd 0, 2nd undecided",
      "game-3 1 4 −3 2nd 0, 2nd lost",
    ]);
    await page.getByRole("link", { name: "game-1" }).click();
    expect(await readResult(page)).toMatch(
      /won against ada on the tie-break: .* led 1 to 0\. In the contest, we came 2nd with a score of 0\.$/,
    );
    expect(await page.getByLabel("Ghost").locator(":checked").innerText()).toBe("ada");
    await open(page, `/game?a=${id}a&i=1`);
    await sees(page, /That ranks 1st to 2nd[\s\S]*The winner's plan is not stored/);
  });

  test.skipIf(!redisServer)("a run on Redis workers names its worker, and replays its games", async ({ page }) => {
    const redis = await startRedis();
    const env = { REDIS_URL: redis.url };
    const worker = launch(["worker", "--name", "faraway", "--threads", 1], { env });
    onTestFinished(() => worker.stop().then(() => redis.stop()));
    await worker.says(/is ready/);
    const { id } = await openExperiments({ db, redisUrl: redis.url }, file).run({
      sides: ["stop-and-go", "sample"],
      games: "3",
    });
    await open(page, `?a=${id}a&b=${id}b`);
    await sees(
      page,
      new RegExp(
        `Run ${id}, by slalom compare finished[\\s\\S]*stop-and-go played with .* on faraway[\\s\\S]*Won \\(3\\)`,
      ),
    );
    await page.getByLabel("Results table").getByRole("link").first().click();
    expect(await readResult(page)).toMatch(/^stop-and-go won against sample by \d+ in score/);
    await sees(page, /Where the time and the points went/);
  });

  // This test comes last, since a page that has met errors is not used again.
  test("a new run leaves the page and a note alone, and a deleted run's links say that it is gone", async ({
    page,
    allowErrors,
  }) => {
    allowErrors(/404 \(Not Found\)/);
    const { run } = openExperiments({ db }, file);
    const bench = (games) => run({ sides: ["sample"], kind: "bench", games });
    const { id } = await bench("1");
    await load(page, `${web.url}/experiments`);
    await page.getByLabel(`Note on run ${id}`).pressSequentially("the ");
    await bench("2");
    await sees(page, `Open the latest, run ${id + 1}`);
    await page.keyboard.type("baseline");
    await press(page, "Save the note");
    await expect
      .poll(() => page.getByLabel("Runs table").getByRole("row").nth(2).innerText())
      .toContain("the baseline");

    page.once("dialog", (dialog) => dialog.accept());
    await press(page, "Delete the run");
    await sees(page, new RegExp(`There is no run ${id}\\s+It was deleted`));
    expect(await page.getByRole("button", { name: "Delete the run" }).count()).toBe(0);
    const gone = `There is no run ${id}\\W+It .*deleted`;
    await open(page, `?a=${id + 1}a&b=${id}a`);
    await sees(page, new RegExp(`Run ${id + 1}, by[\\s\\S]*${gone}`));
    await open(page, `/game?a=${id}a&i=0`);
    await sees(page, new RegExp(`^(?![\\s\\S]*All runs)[\\s\\S]*${gone}`));
    await open(page, `?a=${id}a`);
    await sees(page, new RegExp(`${gone}[\\s\\S]*All runs`));
  });
});
