import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { openDatabase, saveGameResult } from "@slalom/db";
import { evaluate, parseGame } from "@slalom/sim";
import { launchBrowser } from "@slalom/testing/browser";
import { chromium, contestData, nginx, openssl } from "@slalom/testing/optional-parts";
import { json, output, startWeb, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { serveArena } from "./support/arena";
import { launchBot } from "./support/bot-process";
import { storeKnownContest } from "./support/known-contest";
import { startNginx } from "./support/nginx";

const PAGES = ["", "standings", "games", "games/4", "analytics", "playground", "experiments", "contests", "bot"];
const MARKUP = '<img src=x onerror="console.error(1)">';

describe.skipIf(!chromium)("the dashboard in Chromium", () => {
  const file = scratch("slalom.db");
  let browser;
  let web;
  beforeAll(async () => {
    await output(["simulate", "--games", 5, "--seconds", 0.1, "--seed", 1, "--db", file]);
    await output(["compare", "stop-and-go", "sample", "--games", 6, "--db", file]);
    await storeKnownContest(file);
    if (contestData) await output(["import", join(contestData, "ranking.tsv"), "--player", "besukohu", "--db", file]);
    [browser, web] = await Promise.all([launchBrowser(), startWeb(file)]);
  });
  afterAll(() => Promise.all([browser.close(), stopAll()]));

  /** A page whose console errors, but for `expected` ones, fail the test. */
  async function openPage({ expected = /^$/, ...options } = {}) {
    const context = await browser.newContext({
      viewport: { width: 1400, height: 900 },
      reducedMotion: "reduce",
      ...options,
    });
    // The test's own limit is enough, and a busy machine may need more than the usual 30 s.
    context.setDefaultTimeout(120_000);
    const page = await context.newPage();
    const errors = [];
    page.on(
      "console",
      (message) =>
        message.type() === "error" && !expected.test(message.text()) && errors.push(`${page.url()}: ${message.text()}`),
    );
    page.on("pageerror", (error) => errors.push(`${page.url()}: ${error.message}`));
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    return page;
  }

  const sees = (page, text) => expect.poll(() => page.locator("body").innerText()).toMatch(text);
  const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

  /** The pages have no frames, so axe needs no second page, and nobody reads the details of what passes. */
  const audit = (page) =>
    new AxeBuilder({ page })
      .setLegacyMode()
      .options({ resultTypes: ["violations"] })
      .analyze();

  async function visit(page, url) {
    await page.goto(url);
    await page.locator("[data-connection=live]").waitFor({ timeout: 0 });
    await expect.poll(() => page.locator("main").textContent()).not.toContain("Loading…");
  }

  /** The name and the uncompressed size of each query that a page makes. */
  function recordCalls(page) {
    const calls = [];
    page.on("response", (response) => {
      const name = /\/api\/trpc\/([\w.]+)/.exec(response.url())?.[1];
      if (name && name !== "live.changes")
        calls.push({
          name,
          size: response.body().then(
            ({ length }) => length,
            () => 0,
          ),
        });
    });
    return calls;
  }

  async function checkPages(page, base, query, texts, checkMore) {
    for (const path of PAGES) {
      await visit(page, `${base}/${path}${query}`);
      await sees(page, texts[path] ?? texts.other);
      expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `/${path} fits`).toBe(true);
      await checkMore?.(path);
      // A table's later rows are like its first, and checking the contrast of hundreds takes minutes.
      await page.addStyleTag({ content: "tbody tr:nth-child(n + 16) { display: none }" });
      const { violations } = await audit(page);
      const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
      expect(serious.map(({ id, nodes }) => `/${path}: ${id}: ${nodes[0].html}`)).toEqual([]);
    }
  }

  const SIMULATED = {
    "": /Our place[\s\S]*Game 5: we scored[\s\S]*counted[\s\S]*rival-apex/,
    standings: /Final standings/,
    games: /5 of 5 games/,
    "games/4": /We (won against|came \w+, and lost to) rival[\s\S]*Laps/,
    analytics: /Debrief[\s\S]*Head to head[\s\S]*Time to spare before the deadline/,
    playground: /No plan yet/,
    experiments: /stop-and-go wins more games than sample[\s\S]*6, 0, 0[\s\S]*By family/,
    contests: /Simulation of raceline/,
    bot: /Not started/,
  };
  test.each([
    ["wide and light", {}],
    ["narrow and dark", { viewport: { width: 375, height: 800 }, colorScheme: "dark" }],
  ])("every page of a simulated contest, %s", async (_, options) => {
    await checkPages(await openPage(options), web.url, "?contest=1", SIMULATED);
  });

  test.skipIf(!contestData)("every page of the real contest", async () => {
    const texts = {
      "": /no targets, plans or timings[\s\S]*1\.2 wins ahead[\s\S]*Final standings/,
      standings: /407 quadrillion/,
      games: /716 of 716 games/,
      "games/4": /We missed this game[\s\S]*matsuu[\s\S]*no plan to replay/,
      analytics: /Missing games 692 to 696 cost us 5\.0 wins/,
    };
    const page = await openPage();
    const calls = recordCalls(page);
    await checkPages(page, web.url, "?contest=3", { ...SIMULATED, ...texts }, async (path) => {
      const sizes = await Promise.all(calls.splice(0).map(({ size }) => size));
      expect(
        sizes.reduce((sum, size) => sum + size, 0),
        `bytes of /${path}`,
      ).toBeLessThan(250_000);
    });
    await visit(page, `${web.url}/analytics?contest=3&weight=equal`);
    await sees(page, /Missed\s+3%\s+20 of 716 games/);
  });

  test("every page of an empty database says what to run", async () => {
    const empty = await startWeb(scratch("empty.db"));
    await checkPages(await openPage(), empty.url, "", {
      other: /Run slalom start/,
      playground: /No plan yet/,
      experiments: /slalom bench/,
    });
  });

  test("the standings are in the HTML that the server sends", async () => {
    const page = await openPage({ javaScriptEnabled: false });
    await page.goto(`${web.url}/?contest=1`);
    const { ranking } = await json(["standings", "--json", "--contest", 1, "--db", file]);
    for (const { point } of ranking)
      expect(await page.getByTitle(BigInt(point).toLocaleString("en-US"), { exact: true }).count()).toBeGreaterThan(0);
  });

  test("the replay plays, pauses, steps and zooms by keyboard, and a link shows the same moment", async () => {
    const page = await openPage();
    await visit(page, `${web.url}/games/4?contest=1`);
    await press(page, "Play");
    await sees(page, /step [1-9]/);
    await page.getByRole("group", { name: "Replay", exact: true }).focus();
    for (const key of [" ", "Home", "Shift+ArrowRight", "ArrowLeft"]) await page.keyboard.press(key);
    await sees(page, /step 9\.00/);
    await expect.poll(() => page.url()).toContain("t=9");
    await page.keyboard.press("z");
    await expect.poll(() => page.url()).toMatch(/view=.*0\.06/);
    const replay = () => page.getByRole("group", { name: "Replay", exact: true }).innerText();
    const [closeUp] = /0\.06 units wide[\s\S]*lap \d/.exec(await replay());
    await visit(page, page.url());
    expect(await replay()).toContain(closeUp);

    const results = (await json(["export", "--format", "json", "--contest", 1, "--db", file])).filter(
      ({ game_id }) => game_id === 4,
    );
    const ghost = results.filter(({ user_id }) => user_id !== "slalom")[2].user_id;
    await visit(page, `${web.url}/games/4?contest=1&t=300&ghost=${ghost}`);
    for (const player of ["slalom", ghost]) {
      expect(await page.getByRole("group", { name: "Replay", exact: true }).innerText()).toContain(
        `${player}\n${results.find(({ user_id }) => user_id === player).score}`,
      );
    }
  });

  test("the address holds the view of the standings and the games", async () => {
    const page = await openPage();
    await visit(page, `${web.url}/standings?contest=1`);
    await press(page, "Logarithmic");
    await page.getByLabel("Chart rival-sample").click();
    await page.locator("[data-range-picker]").first().hover();
    const box = await page.locator("[data-range-picker]").first().boundingBox();
    await page.mouse.move(box.x + box.width * 0.3, box.y + 100, { steps: 3 });
    await sees(page, /Game 2/);
    await page.mouse.down();
    await page.mouse.move(box.x + box.width * 0.7, box.y - 60, { steps: 9 });
    await page.mouse.up();
    await expect.poll(() => page.url()).toMatch(/scale=logarithmic.*player=rival-sample.*from=2&to=4/);
    await page.reload();
    await sees(page, /Rank points, logarithmic[\s\S]*Standings after game 4/);
    await page.goBack();
    await sees(page, /Final standings/);

    await visit(page, `${web.url}/standings?contest=1&player=slalom`);
    await page.getByLabel("Chart slalom").click();
    await expect.poll(() => page.getByRole("checkbox", { checked: true }).count()).toBe(0);

    await visit(page, `${web.url}/games?contest=1&sort=score&up=true`);
    const scores = (await page.locator("tbody td:nth-child(2)").allInnerTexts()).map(Number);
    expect(scores).toEqual(scores.toSorted((a, b) => a - b));
    await press(page, "Missed (0)");
    await sees(page, /No game matches/);
  });

  test("the playground runs a planner, downloads, scores a pasted plan, cancels, and moves a target", async () => {
    const page = await openPage({ expected: /400 \(Bad Request\)/ });
    await visit(page, `${web.url}/playground?contest=1&game=4&seconds=1`);
    await press(page, "Run");
    await sees(page, /Done/);
    const download = async (name) => {
      const [saved] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
      return readFileSync(await saved.path(), "utf8");
    };
    const [game, plan] = [await download("Download the game"), await download("Download the plan")];
    const { score, steps } = evaluate(parseGame(JSON.parse(game)), JSON.parse(plan).map(Number));
    expect(score).toBeGreaterThan(40);
    await sees(
      page,
      new RegExp(`Score ${score}\n[\\s\\S]*this plan[\\s\\S]*the stored plan[\\s\\S]*position .*, velocity`),
    );

    expect(await page.locator("svg[aria-label='The field']").count()).toBe(1);
    for (const [text, answer] of [
      ["0\nNaN", /line 2: angle 2 is "NaN"/],
      [JSON.parse(plan).slice(0, 50).join("\n"), new RegExp(`Score ${steps[49].score}\n[\\s\\S]*would refuse`)],
    ]) {
      await page.getByLabel("A plan to score").fill(text);
      await press(page, "Score it");
      await sees(page, answer);
    }
    await page.getByLabel("Budget").selectOption("10 s");
    await press(page, "Run");
    await sees(page, /Planning…/);
    await press(page, "Cancel");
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
    const moved = JSON.parse(await download("Download the game")).optional[9];
    expect([Number(moved.x), Number(moved.y)]).toEqual([expect.closeTo(0, 0), expect.closeTo(5.75, 0)]);
    await visit(page, `${web.url}/playground?targets=0.01~5,5~0.1,0.1`);
    await sees(page, /would not allow this game: optional target a is nearer than 1 to the origin/);
  });

  test("a touch chooses the games of Analytics, a tap opens one, and its page gives its plans and its ceiling", async () => {
    const page = await openPage({ hasTouch: true });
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

    const [saved] = await Promise.all([page.waitForEvent("download"), press(page, "The plan of slalom")]);
    expect(JSON.parse(readFileSync(await saved.path()))).toHaveLength(300);
    await press(page, "Compute the ceiling");
    await sees(page, /The ceiling is 1\d\d\. Our \d+ is/);
  });

  const visitKnown = (page, path, query = "") => visit(page, `${web.url}/${path}?contest=2${query}`);

  test("the live page gives the gap in wins, recent ranks, the next doubling, the time left and our lead", async () => {
    const page = await openPage();
    await visitKnown(page, "live");
    expect(new URL(page.url()).pathname).toBe("/");
    await sees(page, /Our place\s+2nd[\s\S]*1\.8 wins behind[\s\S]*double in\s+24 games[\s\S]*Time left\s+3 h 57 min/);
    const ranks = page.getByRole("list", { name: "Recent ranks" }).locator("a > :first-child");
    expect(await ranks.allInnerTexts()).toEqual(["×", "1", "2", "1", "2", "×", "1"]);
    await sees(page, /Our lead over the best rival/);
    expect(await page.getByTitle("1,879,048,192 rank points").first().innerText()).toBe("1.8 wins");

    await page.locator(".recharts-surface[tabindex]").focus();
    await page.keyboard.press("ArrowRight");
    await sees(page, /Game 3\s+Our lead/);
    await page.keyboard.press("Enter");
    await expect.poll(() => page.url()).toContain("/games/3?");
  });

  test("a game's page opens with its result, and says what each submission improved", async () => {
    const page = await openPage();
    for (const [gameId, sentence] of [
      [1, "We missed this game. The bot had not joined yet."],
      [3, "We came 2nd, and lost to ada on the tie-break: both scored 1, but after step 5 they led 1 to 0."],
      [5, "We came 2nd, and lost to ada by 3 in score, 1 to 4."],
      [2, "We won against ada on the tie-break: both scored 1, but after step 5 we led 1 to 0."],
    ]) {
      await visitKnown(page, `games/${gameId}`);
      expect(await page.locator("#result").innerText()).toBe(sentence);
    }
    await sees(page, /first plan[\s\S]*the score, by 1[\s\S]*the tie-break\s[\s\S]*counted/);

    // We missed game 6, so both of its racers are rivals.
    await visitKnown(page, "games/6");
    const colours = await page
      .locator("[data-racer] circle")
      .evaluateAll((all) => all.map((each) => getComputedStyle(each).fill));
    expect(new Set(colours).size).toBe(2);
  });

  test("games can be filtered by each result, and missed ones by their cause", async () => {
    const page = await openPage();
    const listIds = () => page.locator("tbody td:first-child").allInnerTexts();
    await visitKnown(page, "games", "&show=lost");
    expect(await listIds()).toEqual(["5", "3"]);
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

  test("one cursor links the field, the charts and the laps, and the replay has the focus", async () => {
    const page = await openPage();
    await visit(page, `${web.url}/games/4?contest=1`);
    const readStep = async () => Number(/step ([\d.]+), lap/.exec(await page.locator("#replay").innerText())[1]);
    await page.keyboard.press("ArrowRight");
    await expect.poll(readStep).toBe(1);

    await sees(page, /Steps behind[\s\S]*Speed/);
    for (const [i, share] of [0.5, 0.25].entries()) {
      const chart = page.locator("[data-range-picker]").nth(i);
      const { x, width } = await chart.boundingBox();
      await chart.click({ position: { x: share * width, y: 20 } });
      await expect.poll(readStep).toBeCloseTo(300 * share, -0.5);
      for (const cursor of await page.locator("[data-cursor]").all())
        expect((await cursor.boundingBox()).x).toBeCloseTo(x + share * width, -1);
    }

    const laps = page.getByLabel("Laps table");
    await laps.locator("tbody tr").nth(1).locator("td").nth(1).click();
    await sees(page, /step [\d.]+, lap 2/);
    expect(await laps.locator("[aria-current]").innerText()).toMatch(/^Lap 2/);
    // On a busy machine the ghost may have the very same plan, so the losses are those against our own best lap.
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
    const strokes = await field
      .locator("path[stroke^='oklch(0.66']")
      .evaluateAll((all) => all.map((each) => each.getAttribute("stroke")));
    expect(new Set(strokes).size).toBeGreaterThan(1);

    await page.getByRole("link", { name: "Skip to the replay" }).press("Enter");
    await expect.poll(() => page.evaluate(() => document.activeElement.id)).toBe("replay");
  });

  test("Analytics opens with a debrief, reads its games once, and has one switch", async () => {
    const page = await openPage();
    const calls = recordCalls(page);
    await visitKnown(page, "analytics");
    await sees(page, /Debrief[\s\S]*Missing game 1 cost us 1\.0 wins[\s\S]*Missed games\s+2\.0 wins\s+80%/);
    expect(await page.getByLabel("Costliest games table").getByRole("link").allInnerTexts()).toEqual([
      "Game 1",
      "Game 6",
      "Game 3",
      "Game 5",
    ]);
    await sees(page, /We are 2nd\. No higher score/);
    await sees(page, /The score still rose after 5 s in 0% of games\. More cores would mostly help in tie-breaks/);
    await sees(page, /Won\s+43%\s+of games, weighted/);
    await press(page, "Count all games alike");
    await sees(page, /^(?![\s\S]*weighted)[\s\S]*Won\s+43%\s+3 of 7 games/);
    expect(await page.locator("main").innerText()).not.toMatch(
      /number of optional targets|change of planner|Who found/,
    );
    expect(
      calls
        .filter(({ name }) => name.startsWith("games.") && name !== "games.planners")
        .map(({ name }) => name)
        .sort(),
    ).toEqual(["games.byPlayer", "games.columns"]);

    await visitKnown(page, "analytics", "&versus=bo");
    await sees(page, /bo ranked higher/);
  });

  test("Standings always says what is certain, and gives chances only near the end", async () => {
    const own = scratch("slalom.db");
    const games = Array.from({ length: 40 }, (_, i) => `${661 + i},1,ada,12\n${661 + i},2,us,10`);
    await output(["import", "-", "--player", "us", "--db", own], {
      input: ["game_id,rank,user_id,score", ...games].join("\n"),
    });
    const { url, stop } = await startWeb(own);
    const page = await openPage();
    await visit(page, `${url}/outlook?after=680`);
    expect(page.url()).toMatch(/\/standings\?.*to=680/);
    await sees(page, /anywhere from\s+1st to 2nd[\s\S]*1st place takes\s+5\.0 wins[\s\S]*a score of \+3 in each game/);
    expect(await page.locator("main").innerText()).not.toMatch(/likely|chance of/i);
    await press(page, "All games");
    await sees(page, /We are likely to finish\s+2nd[\s\S]*Likely final place/);

    await visit(page, `${url}/analytics`);
    await sees(
      page,
      /Lower scores cost us[\s\S]*We are 2nd\. .* we would be 1st with [23] more\.[\s\S]*Extra score a game/,
    );
    await page.goto("about:blank");
    await stop();
  });

  test("a player keeps one colour whoever else is ticked, and the plot is wide on a phone", async () => {
    const page = await openPage({ viewport: { width: 375, height: 800 } });
    await visitKnown(page, "standings");
    const lines = page.locator("path.recharts-line-curve");
    const readColour = () => page.locator("path.recharts-line-curve[name=bo]").getAttribute("stroke");
    const colour = await readColour();
    expect(await page.locator("data").first().innerText()).toMatch(/^[\d.]+\s+billion$/);
    await page.getByLabel("Chart ada").click();
    await expect.poll(() => lines.count()).toBe(2);
    expect(await readColour()).toBe(colour);
    expect((await page.locator("[data-range-picker]").boundingBox()).width).toBeGreaterThan(240);
  });

  test("seven windows all load", async () => {
    const first = await openPage();
    for (let i = 0; i < 7; i++) await visit(i === 0 ? first : await first.context().newPage(), `${web.url}/bot`);
  });

  test("a run takes a note, and a game of it opens with both plans", async () => {
    const page = await openPage();
    await visit(page, `${web.url}/experiments`);
    await page.getByLabel("Note on run 1").fill("the baseline");
    await press(page, "Save the note");
    await sees(page, /against sample[\s\S]*the baseline/);
    await page.getByRole("link", { name: "wide-1-2" }).click();
    await sees(page, /stop-and-go is from run 1, and sample from run 1[\s\S]*Time gap and speed/);
  });

  test("uploads, names and notes work, and stay text", async () => {
    const [own, page] = [await startWeb(scratch("slalom.db")), await openPage({ expected: /400 \(Bad Request\)/ })];
    await visit(page, `${own.url}/contests`);
    const table = scratch("results.tsv");
    for (const [rank, answer] of [
      [0, /results.tsv, line 2: rank is 0/],
      [1, /Imported as contest 1/],
    ]) {
      writeFileSync(table, `game_id\trank\tuser_id\tscore\n4\t${rank}\t${MARKUP}\t9\n`);
      await page.getByLabel("File", { exact: true }).setInputFiles(table);
      await press(page, "Import");
      await sees(page, answer);
    }
    await page.getByLabel("Our user id").fill(MARKUP);
    await press(page, "Import");
    await sees(page, /as <img[\s\S]*Already stored/);
    await page.getByLabel("Name of contest 1").fill(MARKUP);
    await press(page, "Rename");
    await sees(page, /1\. <img src=x/);
    const [saved] = await Promise.all([
      page.waitForEvent("download"),
      page.getByLabel("Standings of contest 1 as JSON").click(),
    ]);
    expect(JSON.parse(readFileSync(await saved.path()))).toEqual([{ rank: 1, user_id: MARKUP, total: "1073741824" }]);

    await visit(page, `${own.url}/games/4`);
    await page.getByLabel("Note on game 4").fill(`</textarea>${MARKUP}`);
    await page.reload();
    await press(page, "Save the note");
    await sees(page, /Saved/);
    for (const path of ["", "standings", "bot"]) {
      await visit(page, `${own.url}/${path}`);
      await sees(page, path === "bot" ? /<\/textarea><img src=x/ : /<img src=x/);
      expect(await page.locator("img").count()).toBe(0);
    }
  });

  test("a live game shows with no reload, and the Bot page's settings reach the bot", async () => {
    const records = openRecords();
    const [own, page] = [await startWeb(records.file), await openPage()];
    await visit(page, `${own.url}/live`);
    const bot = launchBot(await serveArena({ speed: 3, games: 720, countdown: 2000 }), records);
    for (const text of [
      /Placing targets[\s\S]*still hidden/,
      /Planning\n[\s\S]*our best plan scores [4-9]\d/,
      /Bot: healthy[\s\S]*accepted/,
      /Game [2-9][\s\S]*Our rank in the last/,
    ])
      await sees(page, text);
    await output(["import", "-", "--db", records.file], { input: "game_id,rank,user_id,score\n1,1,a,9" });
    await visit(page, own.url);
    await sees(page, /Game \d+ of 720\s+Contest, \d+ \w+ \d\d:\d\d[\s\S]*Time left[\s\S]*Standings after game/);
    await expect.poll(() => page.title()).toMatch(/^[●△] \w+ · Live/);
    expect(await page.locator("a:not([href*='contest=1'], [href^='#'])").count()).toBe(0);

    await page.getByRole("link", { name: "Bot", exact: true }).click();
    await page.evaluate(() => {
      window.Notification = Object.assign(
        class {
          constructor(title) {
            window.notified = title;
          }
        },
        { permission: "granted", requestPermission: async () => "granted" },
      );
    });
    await press(page, "Notify me");
    const noteLabel = () => page.locator("textarea").getAttribute("aria-label");
    const firstLabel = await noteLabel();
    await expect.poll(noteLabel).not.toBe(firstLabel);
    await press(page, "Pause");
    await bot.says(/paused from the dashboard/);
    await bot.stop();
    await sees(page, /Stopped/);
    await expect.poll(() => page.evaluate(() => window.notified)).toBe("Slalom's bot: stopped");

    // Nothing on the live page of a stopped bot may look fine.
    await page.getByRole("link", { name: "Live", exact: true }).click();
    await sees(page, /Our place/);
    const alarm = page.getByRole("alert", { name: "Alarm" });
    expect(await alarm.innerText()).toMatch(/The bot has stopped\s+Cause: .+\s+What to do: .*slalom start/);
    expect((await alarm.boundingBox()).height).toBeGreaterThan(200);
    expect(await page.locator("header .text-good, dl .text-good, dl .text-us").count()).toBe(0);
    await visit(page, `${own.url}/?contest=2`);
    await sees(page, /The bot has stopped[\s\S]*The bot's contest: Contest, /);
    await visit(page, own.url);
    expect(await page.getByLabel("Contest", { exact: true }).inputValue()).toBe("1");
    await sees(page, /Game (\d+) of 720, by the clock[\s\S]*the bot last saw game[\s\S]*games after game \1\b/);
  });

  test("a page goes stale when its server dies, and catches up by itself after a restart", async () => {
    const own = scratch("slalom.db");
    await output(["import", "-", "--db", own], { input: "game_id,rank,user_id,score\n1,1,a,9" });
    const [first, page] = [await startWeb(own), await openPage({ expected: /net::ERR_/ })];
    await visit(page, first.url);
    await first.stop("SIGKILL");
    await sees(page, /may be stale/);

    const db = openDatabase(own);
    await saveGameResult(
      db,
      { contestId: 1, gameId: 2 },
      { startAt: 0, receipts: [], results: [{ player: "newcomer", rank: 1, score: 1 }] },
    );
    await db.$disconnect();
    await startWeb(own, { port: first.port });
    await sees(page, /^(?![\s\S]*stale)[\s\S]*newcomer/);
  });

  test("a game that does not exist shows as a failure", async () => {
    const page = await openPage({ expected: /404 \(Not Found\)/ });
    await visit(page, `${web.url}/games/700?contest=1`);
    await sees(page, /could not be loaded\s+There is no game 700/);
  });

  test.skipIf(!nginx || !openssl)(
    "behind nginx with TLS, logins are apart, lead on to the page asked for, and end",
    async () => {
      const own = await startWeb(file, {
        env: { SLALOM_PASSWORD: "correct horse", SLALOM_VIEW_PASSWORD: "just looking" },
      });
      const url = await startNginx(own.port);
      const options = { expected: /40[13] |429 /, ignoreHTTPSErrors: true };
      const [clumsy, page] = [await openPage(options), await openPage(options)];
      const logIn = async (page, password, answer) => {
        await page.getByLabel("Password").fill(password);
        await Promise.all([page.waitForEvent("load"), press(page, "Log in")]);
        await sees(page, answer);
      };
      for (const each of [clumsy, page]) await each.goto(`${url}/games?contest=1`);
      expect((await audit(page)).violations).toEqual([]);
      for (let i = 0; i < 6; i++) await logIn(clumsy, "wrong", i < 5 ? /not the password/ : /Too many attempts/);
      await logIn(page, "correct horse", /5 of 5 games/);

      await press(page, "Log out");
      await logIn(page, "just looking", /view only/);
      await page.goto(`${url}/games?contest=1`);
      await sees(page, /5 of 5 games/);
      await page.context().clearCookies();
      await page.getByLabel("From game").fill("2");
      await sees(page, /Your login has ended/);
    },
  );
});
