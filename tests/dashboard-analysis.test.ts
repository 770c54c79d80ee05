// What the pages say about stored games and runs, and how a user explores them.
import { evaluate, parseGame } from "@slalom/sim";
import { openExperiments } from "@slalom/testing/experiments";
import { chromium } from "@slalom/testing/optional-parts";
import { startWeb } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { IN_STEP_2 } from "@slalom/testing/tied-plans";
import { makeTunableProgram } from "@slalom/testing/tunable-program";
import { beforeAll, describe, expect, test } from "vitest";
import { download, importTable, load, PHONE, press, recordCalls, sees, sharePage, visit } from "./support/browser";
import { EVERY_RESULT, makeFullGames, storeContest } from "./support/stored-contests";

/** Runs in the page: the numbers in the main part that a line break cuts in two. */
function findBrokenNumbers() {
  const walker = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  const broken = [];
  while (walker.nextNode()) {
    for (const { 0: number, index } of walker.currentNode.data.matchAll(/(?<=[= ])\d[\d.]+/g)) {
      const range = new Range();
      range.setStart(walker.currentNode, index);
      range.setEnd(walker.currentNode, index + number.length);
      if (new Set([...range.getClientRects()].map(({ top }) => top)).size > 1) broken.push(number);
    }
  }
  return broken;
}

describe.skipIf(!chromium)("the dashboard", () => {
  const file = scratch("slalom.db");
  let fullGames;
  let web;
  sharePage({ hasTouch: true });
  beforeAll(async () => {
    fullGames = makeFullGames();
    await storeContest(file, fullGames, { finalGameId: 5, source: "simulated" });
    await storeContest(file, EVERY_RESULT);
    web = await startWeb(file);
  });

  const visitKnown = (page, path, query = "") => visit(page, `${web.url}/${path}?contest=2${query}`);

  test("the live page gives the gap in wins, recent ranks, the next doubling, the time left and our lead", async ({
    page,
  }) => {
    await load(page, `${web.url}/live?contest=2`);
    expect(new URL(page.url()).pathname).toBe("/");
    await sees(page, /Our place\s+2nd[\s\S]*1\.8 wins behind[\s\S]*double in\s+24 games[\s\S]*Time left\s+3 h 57 min/);
    const ranks = page.getByRole("list", { name: "Recent ranks" }).locator("a > :first-child");
    await expect.poll(() => ranks.allInnerTexts()).toEqual(["×", "1", "2", "1", "2", "×", "1"]);
    await sees(page, /Our lead over the best rival/);
    await expect.poll(() => page.getByTitle("1,879,048,192 rank points").first().innerText()).toBe("1.8 wins");

    await page.locator(".recharts-surface[tabindex]").focus();
    await page.keyboard.press("ArrowRight");
    await sees(page, /Game 3\s+Our lead/);
    await page.keyboard.press("Enter");
    await expect.poll(() => page.url()).toContain("/games/3?");
  });

  test("a game's page opens with its result, and says what each submission improved", async ({ page }) => {
    for (const [gameId, sentence] of [
      [1, "We missed this game. The bot had not joined yet."],
      [3, "We came 2nd, and lost to ada on the tie-break: both scored 1, but after step 5 they led 1 to 0."],
      [5, "We came 2nd, and lost to ada by 3 in score, 1 to 4."],
      [2, "We won against ada on the tie-break: both scored 1, but after step 5 we led 1 to 0."],
    ]) {
      await visitKnown(page, `games/${gameId}`);
      await expect.poll(() => page.locator("#result").innerText()).toBe(sentence);
    }
    await sees(page, /first plan[\s\S]*the score, by 1[\s\S]*the tie-break\s[\s\S]*counted/);

    // We missed game 6, so both of its racers are rivals.
    await visitKnown(page, "games/6");
    const countFills = (circles) => new Set(circles.map((each) => getComputedStyle(each).fill)).size;
    await expect.poll(() => page.locator("[data-racer] circle").evaluateAll(countFills)).toBe(2);
  });

  test("games can be filtered by each result, and missed ones by their cause", async ({ page }) => {
    const listIds = () => page.locator("tbody td:first-child").allInnerTexts();
    await visitKnown(page, "games", "&show=lost");
    await expect.poll(listIds).toEqual(["5", "3"]);
    for (const [filter, ids] of [
      ["Won on score (2)", ["7", "4"]],
      ["Won on the tie-break (1)", ["2"]],
      ["Behind on the tie-break (1)", ["3"]],
      ["Behind on score (1)", ["5"]],
      ["Missed (2)", ["6", "1"]],
    ]) {
      await press(page, filter);
      await expect.poll(listIds).toEqual(ids);
    }
    await page.getByLabel("Cause").selectOption("The server did not answer.");
    await expect.poll(listIds).toEqual(["6"]);
  });

  test("the replay plays, pauses, steps and zooms by keyboard, and a link shows the same moment", async ({ page }) => {
    await visit(page, `${web.url}/games/4?contest=1`);
    await press(page, "Play");
    await sees(page, /step [1-9]/);
    await page.getByRole("group", { name: "Replay", exact: true }).focus();
    for (const key of [" ", "Home", "Shift+ArrowRight", "ArrowLeft"]) await page.keyboard.press(key);
    await sees(page, /step 9\.00/);
    await expect.poll(() => page.url()).toMatch(/t=9$/);
    await page.keyboard.press("z");
    await expect.poll(() => page.url()).toMatch(/view=.*0\.06/);
    const replay = () => page.getByRole("group", { name: "Replay", exact: true }).innerText();
    await expect.poll(replay).toContain("0.06 units wide");
    const [closeUp] = /0\.06 units wide[\s\S]*lap \d/.exec(await replay());
    await load(page, page.url());
    await expect.poll(replay).toContain(closeUp);

    await visit(page, `${web.url}/games/3?contest=1&t=300&ghost=sample`);
    for (const player of ["us", "sample"])
      await expect.poll(replay).toContain(`${player}\n${fullGames[2].ranking[player]}`);
  });

  test("one cursor links the field, the charts and the laps, and the replay has the focus", async ({ page }) => {
    await load(page, `${web.url}/games/4?contest=1`);
    const readStep = async () => Number(/step ([\d.]+), lap/.exec(await page.locator("#replay").innerText())[1]);
    await expect.poll(() => page.evaluate(() => document.activeElement.id)).toBe("replay");
    await page.keyboard.press("ArrowRight");
    await expect.poll(readStep).toBe(1);

    await sees(page, /Steps behind[\s\S]*Speed/);
    for (const [i, share] of [0.5, 0.25].entries()) {
      const chart = page.locator("[data-range-picker]").nth(i);
      const { x, width } = await chart.boundingBox();
      await chart.click({ position: { x: share * width, y: 20 } });
      await expect.poll(readStep).toBeCloseTo(300 * share, -0.5);
      const listLefts = (cursors) => cursors.map((cursor) => cursor.getBoundingClientRect().x);
      await expect
        .poll(() => page.locator("[data-cursor]").evaluateAll(listLefts))
        .toEqual(Array(2).fill(expect.closeTo(x + share * width, -1)));
    }

    const laps = page.getByLabel("Laps table");
    await laps.locator("tbody tr").nth(1).locator("td").nth(1).click();
    await sees(page, /step [\d.]+, lap 2/);
    await expect.poll(() => laps.locator("[aria-current]").innerText()).toMatch(/^Lap 2/);
    // The ghost flies our own plan at first, so the losses are those against our own best lap.
    await page.getByLabel("Ghost").selectOption("none");
    await expect.poll(() => laps.innerText()).toMatch(/\d\.\d\d steps before target \d/);

    const field = page.getByLabel("The field");
    const target = field.locator("g", { hasText: /^5$/ }).locator("circle").last();
    await target.click({ force: true });
    await expect
      .poll(async () => {
        const [mass, ring] = await Promise.all([
          field.locator("[data-racer] circle").last().boundingBox(),
          target.boundingBox(),
        ]);
        return Math.hypot(mass.x - ring.x, mass.y - ring.y);
      })
      .toBeLessThan(12);

    await page.getByLabel("Colour by").selectOption("time lost");
    await sees(page, /time gained/);
    const countColours = (paths) => new Set(paths.map((path) => path.getAttribute("stroke"))).size;
    await expect.poll(() => field.locator("path[stroke^='oklch(0.66']").evaluateAll(countColours)).toBeGreaterThan(1);

    await page.getByRole("link", { name: "Skip to the replay" }).press("Enter");
    await expect.poll(() => page.evaluate(() => document.activeElement.id)).toBe("replay");
  });

  test("the address holds the view of the standings and the games", async ({ page }) => {
    await visit(page, `${web.url}/standings?contest=1`);
    await press(page, "Logarithmic");
    await page.getByLabel("Chart sample").click();
    await page.locator("[data-range-picker]").first().hover();
    const box = await page.locator("[data-range-picker]").first().boundingBox();
    await page.mouse.move(box.x + box.width * 0.3, box.y + 100, { steps: 3 });
    await sees(page, /Game 2/);
    await page.mouse.down();
    await page.mouse.move(box.x + box.width * 0.7, box.y - 60, { steps: 9 });
    await page.mouse.up();
    await expect
      .poll(() => page.url())
      .toMatch(/scale=logarithmic&player=us&player=quitter&player=pitstop&from=2&to=4/);
    await load(page, page.url());
    await sees(page, /Rank points, logarithmic[\s\S]*Standings after game 4/);
    await page.goBack();
    await sees(page, /Final standings/);

    await visit(page, `${web.url}/standings?contest=1&player=us`);
    await page.getByLabel("Chart us").click();
    await expect.poll(() => page.getByRole("checkbox", { checked: true }).count()).toBe(0);

    await visit(page, `${web.url}/games?contest=1&sort=score&up=true`);
    const scores = (await page.locator("tbody td:nth-child(2)").allInnerTexts()).map(Number);
    expect(scores).toHaveLength(5);
    expect(scores).toEqual(scores.toSorted((a, b) => a - b));
    await press(page, "Missed (0)");
    await sees(page, /No game matches/);
  });

  test("Analytics opens with a debrief, reads its games once, and has one switch", async ({ page }) => {
    await page.goto("about:blank");
    const calls = await recordCalls(page, async () => {
      await visitKnown(page, "analytics");
      await sees(page, /Debrief[\s\S]*Missing game 1 cost us 1\.0 wins[\s\S]*Missed games\s+2\.0 wins\s+80%/);
      await expect
        .poll(() => page.getByLabel("Costliest games table").getByRole("link").allInnerTexts())
        .toEqual(["Game 1", "Game 6", "Game 3", "Game 5"]);
      await sees(page, /We are 2nd\. No higher score/);
      await sees(
        page,
        /The score still rose after 5 s in 0% of games\. The tie-break seldom improved that late either/,
      );
      await sees(page, /Won\s+43%\s+of games, weighted/);
      await press(page, "Count all games alike");
      await sees(page, /^(?![\s\S]*weighted)[\s\S]*Won\s+43%\s+3 of 7 games[\s\S]*Our mean lead/);
    });
    expect(await page.locator("main").innerText()).not.toMatch(
      /number of optional targets|change of planner|Who found/,
    );
    expect(
      calls
        .filter(({ name }) => name.startsWith("games.") && name !== "games.planners")
        .map(({ name }) => name)
        .sort(),
    ).toEqual(["games.byPlayer", "games.columns"]);

    await page.getByRole("combobox", { name: "With" }).selectOption("bo");
    await expect.poll(() => page.url()).toContain("versus=bo");
    await sees(page, /bo ranked higher/);
  });

  test("a touch chooses the games of Analytics, and a tap opens one", async ({ page }) => {
    await visit(page, `${web.url}/analytics?contest=1`);
    const { x, y, width } = await page.locator("[data-range-picker]").first().boundingBox();
    const session = await page.context().newCDPSession(page);
    for (const [type, share] of [["touchStart", 0.25], ["touchMove", 0.5], ["touchMove", 0.75], ["touchEnd"]])
      await session.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: share ? [{ x: x + share * width, y: y + 50 }] : [],
      });
    await sees(page, /Games 2 to 4\./);
    await page.locator("[data-range-picker]").first().tap();
    await expect.poll(() => page.url()).toContain("/games/3?contest=1");
  });

  test("a game's page gives its plans and its ceiling", async ({ page }) => {
    await visitKnown(page, "games/4");
    expect(JSON.parse(await download(page, () => press(page, "The plan of us")))).toEqual(IN_STEP_2);
    await press(page, "Compute the ceiling");
    await sees(page, /The ceiling is [1-9]\d+\. Our 1 is \d/);
  });

  test("Standings always says what is certain, and gives chances only near the end", async ({ page }) => {
    const games = Array.from({ length: 40 }, (_, i) => `${661 + i},1,ada,12\n${661 + i},2,us,10`);
    const id = await importTable(web, ["game_id,rank,user_id,score", ...games].join("\n"), { player: "us" });
    await load(page, `${web.url}/outlook?after=680&contest=${id}`);
    expect(page.url()).toMatch(/\/standings\?.*to=680/);
    await sees(page, /anywhere from\s+1st to 2nd[\s\S]*1st place takes\s+5\.0 wins[\s\S]*a score of \+3 in each game/);
    expect(await page.locator("main").innerText()).not.toMatch(/likely|chance of/i);
    await press(page, "All games");
    await sees(page, /We are likely to finish\s+2nd[\s\S]*Likely final place/);

    await visit(page, `${web.url}/analytics?contest=${id}`);
    await sees(
      page,
      /Lower scores cost us[\s\S]*We are 2nd\. .* we would be 1st with [23] more\.[\s\S]*Extra score a game/,
    );
  });

  test("a player keeps one colour whoever else is ticked, and the plot is wide on a phone", async ({ page }) => {
    await page.setViewportSize(PHONE);
    await visitKnown(page, "standings");
    const lines = page.locator("path.recharts-line-curve");
    const readColour = () => page.locator("path.recharts-line-curve[name=bo]").getAttribute("stroke");
    const colour = await readColour();
    await expect.poll(() => page.locator("data").first().innerText()).toMatch(/^[\d.]+\s+billion$/);
    await page.getByLabel("Chart ada").click();
    await expect.poll(() => lines.count()).toBe(2);
    await expect.poll(readColour).toBe(colour);
    await expect
      .poll(async () => (await page.locator("[data-range-picker]").boundingBox())?.width)
      .toBeGreaterThan(240);
  });

  test("on a phone, each kind of run opens with its verdict, only comparable runs are joined, and a run takes a note", async ({
    page,
  }) => {
    const { run, tune } = openExperiments({}, file);
    const { planner, games } = makeTunableProgram(9);
    await run({ sides: ["stop-and-go", "sample"], games: "6" });
    await run({ sides: ["stop-and-go"], kind: "bench", games: "hard" });
    await run({ sides: ["sample:seconds=59.125,seed=123456", "stop-and-go", "cmd:exit 1 # <b>bold</b>"], games: "6" });
    await tune({ planner, games, params: ["depth=5..7:int", "mode=b,crash"], starts: ["depth=5", "mode=b"] });

    await page.setViewportSize({ width: 360, height: 720 });
    await load(page, `${web.url}/experiments`);
    const opensWith = async (verdict) => {
      await expect.poll(() => page.locator("main h2").first().innerText()).toMatch(verdict);
      await expect.poll(() => page.evaluate(findBrokenNumbers)).toEqual([]);
      await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
    };
    const findCard = (title) => page.locator("section").filter({ has: page.getByRole("heading", { name: title }) });

    await opensWith("A gain: depth=6, mode=b is better than the starting values");
    for (const title of ["The best so far", "The result against depth", "The result against mode"])
      await expect.poll(() => findCard(title).locator(".recharts-scatter-symbol").count()).toBe(3);
    const [workbook] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name: "Download workbook" }).click(),
    ]);
    expect(workbook.suggestedFilename()).toBe("run-4.xlsx");

    await page.getByRole("button", { name: "compare 3" }).click();
    await opensWith("stop-and-go:seconds=60 ranks first.");
    await expect
      .poll(() => page.getByLabel("Sides table").innerText())
      .toMatch(/100\.0%\s+\d+% to 100%[\s\S]*<b>bold<\/b>/);

    await page.getByRole("button", { name: "bench 2" }).click();
    await opensWith(/^stop-and-go has a mean score of [\d.]+ in 7 games, which is [\d.]+% of par/);
    expect(await findCard("Results across runs").count()).toBe(0);

    await page.getByRole("button", { name: "compare 1" }).click();
    await opensWith("stop-and-go wins more games than sample.");
    await expect.poll(() => findCard("Results across runs").locator(".recharts-line-dot").count()).toBe(2);

    await page.getByLabel("Note on run 1").fill("the baseline");
    await press(page, "Save the note");
    await sees(page, /against sample[\s\S]*the baseline/);
    await page.getByRole("link", { name: "wide-1-2" }).click();
    await sees(page, /stop-and-go is from run 1, and sample from run 1[\s\S]*Time gap and speed/);
  });

  test("the playground runs a planner, downloads, scores a pasted plan, cancels, and moves a target", async ({
    page,
    allowErrors,
  }) => {
    allowErrors(/400 \(Bad Request\)/);
    await visit(page, `${web.url}/playground?contest=1&game=4&planner=stop-and-go&seconds=10`);
    await press(page, "Run");
    await sees(page, /Done/);
    const save = (name) => download(page, () => press(page, name));
    const game = await save("Download the game");
    const plan = await save("Download the plan");
    const { score, steps } = evaluate(parseGame(JSON.parse(game)), JSON.parse(plan).map(Number));
    expect(score).toBeGreaterThan(40);
    await sees(
      page,
      new RegExp(`Score ${score}\n[\\s\\S]*this plan[\\s\\S]*the stored plan[\\s\\S]*position .*, velocity`),
    );

    await expect.poll(() => page.locator("svg[aria-label='The field']").count()).toBe(1);
    for (const [text, answer] of [
      ["0\nNaN", /line 2: angle 2 is "NaN"/],
      [JSON.parse(plan).slice(0, 50).join("\n"), new RegExp(`Score ${steps[49].score}\n[\\s\\S]*would refuse`)],
    ]) {
      await page.getByLabel("A plan to score").fill(text);
      await press(page, "Score it");
      await sees(page, answer);
    }
    await page.getByLabel("Planner").selectOption("raceline");
    await expect.poll(() => page.url()).not.toContain("stop-and-go");
    // The page itself presses Cancel as soon as planning starts, so a slow test cannot outlast the run.
    const cancelOncePlanning = () => {
      if (!document.body.textContent.includes("Planning…")) return false;
      [...document.querySelectorAll("button")].find(({ textContent }) => textContent === "Cancel").click();
      return true;
    };
    await Promise.all([page.waitForFunction(cancelOncePlanning, null, { polling: 20 }), press(page, "Run")]);
    await sees(page, /Cancelled/);

    await page.getByLabel("Move optional target j").locator("circle").first().hover();
    await page.mouse.down();
    // The first move drops the plan, which changes the layout.
    for (const share of [0.4, 0.25]) {
      const { x, y, width, height } = await page.getByLabel("The field").boundingBox();
      await page.mouse.move(x + width / 2, y + share * height, { steps: 2 });
      await sees(page, /No plan yet/);
    }
    await page.mouse.up();
    await expect
      .poll(
        async () => {
          const { x, y } = JSON.parse(await save("Download the game")).optional[9];
          return [Number(x), Number(y)];
        },
        { interval: 500 },
      )
      .toEqual([expect.closeTo(0, 0), expect.closeTo(5.75, 0)]);
    await visit(page, `${web.url}/playground?targets=0.01~5,5~0.1,0.1`);
    await sees(page, /would not allow this game: optional target a is nearer than 1 to the origin/);
  });

  test("a game that does not exist shows as a failure", async ({ page, allowErrors }) => {
    allowErrors(/404 \(Not Found\)/);
    await visit(page, `${web.url}/games/700?contest=1`);
    await sees(page, /could not be loaded\s+There is no game 700/);
  });
});
