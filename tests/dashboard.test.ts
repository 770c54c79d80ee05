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
import { startNginx } from "./support/nginx";

const PAGES = [
  "",
  "live",
  "standings",
  "outlook",
  "games",
  "games/4",
  "analytics",
  "playground",
  "experiments",
  "contests",
  "bot",
];
const MARKUP = '<img src=x onerror="console.error(1)">';

describe.skipIf(!chromium)("the dashboard in Chromium", () => {
  const file = scratch("slalom.db");
  let browser;
  let web;
  beforeAll(async () => {
    await output(["simulate", "--games", 5, "--seconds", 0.1, "--seed", 1, "--db", file]);
    await output(["compare", "stop-and-go", "sample", "--games", 6, "--db", file]);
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
    const [page, errors] = [await context.newPage(), []];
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
    await expect
      .poll(() => page.locator("body > header, main").allTextContents().then(String))
      .toMatch(/^(?![\s\S]*Loading…)[\s\S]*connected/);
  }

  async function checkPages(page, base, query, texts) {
    for (const path of PAGES) {
      await visit(page, `${base}/${path}${query}`);
      await sees(page, texts[path] ?? texts.other);
      expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `/${path} fits`).toBe(true);
      // A table's later rows are like its first, and checking the contrast of hundreds takes minutes.
      await page.addStyleTag({ content: "tbody tr:nth-child(n + 16) { display: none }" });
      const { violations } = await audit(page);
      const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
      expect(serious.map(({ id, nodes }) => `/${path}: ${id}: ${nodes[0].html}`)).toEqual([]);
    }
  }

  const SIMULATED = {
    "": /Our place[\s\S]*rival-apex/,
    live: /Game 5[\s\S]*counted/,
    standings: /Totals after game 5/,
    outlook: /The contest is over[\s\S]*Our final place/,
    games: /5 of 5 games/,
    "games/4": /We scored \d+[\s\S]*Laps/,
    analytics: /Head to head[\s\S]*Time to spare before the deadline/,
    playground: /No plan yet/,
    experiments: /A wins more games[\s\S]*6, 0, 0[\s\S]*By family/,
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
      "": /Final standings[\s\S]*407,350,714,492,478,661/,
      live: /no targets or plans/,
      standings: /407 quadrillion/,
      games: /716 of 716 games/,
      "games/4": /no plan to replay[\s\S]*matsuu/,
      analytics: /Missed\s+\d+%\s+20 of 716 games[\s\S]*No missed games/,
    };
    await checkPages(await openPage(), web.url, "?contest=2", { ...SIMULATED, ...texts });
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
    for (const { point } of ranking) await sees(page, new RegExp(BigInt(point).toLocaleString("en-US")));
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
    await sees(page, /Rank points, logarithmic[\s\S]*Totals after game 4/);
    await page.goBack();
    await sees(page, /Totals after game 5/);

    await visit(page, `${web.url}/standings?contest=1&player=slalom`);
    await page.getByLabel("Chart slalom").click();
    await expect.poll(() => page.getByRole("checkbox", { checked: true }).count()).toBe(0);

    await visit(page, `${web.url}/games?contest=1&sort=score&up=true`);
    const scores = (await page.locator("tbody td:nth-child(2)").allInnerTexts()).map(Number);
    expect(scores).toEqual(scores.toSorted((a, b) => a - b));
    await press(page, "missed 0");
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
      const { x, y, width, height } = await page.getByLabel("The targets and the plan").boundingBox();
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

  test("seven windows all load", async () => {
    const first = await openPage();
    for (let i = 0; i < 7; i++) await visit(i === 0 ? first : await first.context().newPage(), `${web.url}/bot`);
  });

  test("a run takes a note, and a game of it opens with both plans", async () => {
    const page = await openPage();
    await visit(page, `${web.url}/experiments`);
    await page.getByLabel("Note on run 1").fill("the baseline");
    await press(page, "Save the note");
    await sees(page, /against sample\S*\nthe baseline/);
    await page.getByRole("link", { name: "wide-1-2" }).click();
    await sees(page, /A is from run 1, and B from run 1[\s\S]*Lead over the ghost/);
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
    for (const path of ["", "standings", "outlook", "bot"]) {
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
      /Placing targets[\s\S]*Hidden/,
      /Planning\n[\s\S]*Our best so far\n[4-9]\d/,
      /Healthy[\s\S]*accepted/,
      /Game [2-9][\s\S]*The last games/,
    ])
      await sees(page, text);
    await output(["import", "-", "--db", records.file], { input: "game_id,rank,user_id,score\n1,1,a,9" });
    await visit(page, own.url);
    await sees(
      page,
      /Game \d+ of 720\s+Contest, \d+ \w+ \d\d:\d\d[\s\S]*Our trajectory[\s\S]*The race for rank points/,
    );
    await expect.poll(() => page.title()).toMatch(/^[●△] \w+ · Overview/);
    expect(await page.locator("a:not([href*='contest=1'])").count()).toBe(0);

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
