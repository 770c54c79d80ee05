// Pages follow what changes while they are open: a bot's games, uploads, and the dashboard's own server.
import { readFileSync, writeFileSync } from "node:fs";
import { saveGameResult } from "@slalom/db";
import { listenAsBot } from "@slalom/db/bot-control";
import { chromium } from "@slalom/testing/optional-parts";
import { startWeb } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { serveArena } from "./support/arena";
import { launchBot } from "./support/bot-process";
import { makeReport } from "./support/bot-report";
import { download, holdCalls, importTable, load, PHONE, press, sees, sharePage, visit } from "./support/browser";

const MARKUP = '<img src=x onerror="console.error(1)">';
const ONE_RESULT = "game_id,rank,user_id,score\n1,1,a,9";

describe.skipIf(!chromium)("the dashboard", () => {
  const file = scratch("slalom.db");
  let web;
  sharePage();
  beforeAll(async () => {
    web = await startWeb(file);
  });

  // This test comes first, since it starts from an empty database.
  test("a live game shows with no reload, and the Bot page's settings reach the bot", async ({ page, allowErrors }) => {
    allowErrors(/400 \(Bad Request\)/);
    await load(page, web.url);
    const bot = launchBot(await serveArena({ speed: 5, games: 720, countdown: 0, waitsForBot: true }), { file });
    // Each state comes again in every game, so a slow machine only waits longer.
    for (const text of [
      /Placing targets[\s\S]*not known yet/,
      /Planning\n[\s\S]*the plan that counts so far scores [4-9]\d/,
      /Bot: healthy[\s\S]*accepted/,
      /Game ([2-9]|\d\d+) of 720[\s\S]*Our rank in the last/,
    ])
      await sees(page, text);
    expect(await importTable(web, ONE_RESULT)).toBe(2);
    const release = await holdCalls(page, "live.game");
    await page.reload();
    await sees(page, /Bot: healthy[\s\S]*Loading…$/);
    await release();
    await sees(page, /Game \d+ of 720\s+Contest, \d+ \w+ \d\d:\d\d[\s\S]*Time left[\s\S]*Standings after game/);
    await expect.poll(() => page.title()).toMatch(/^● healthy · Live/);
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
    await sees(page, /Stop notifying me/);
    const planners = page.getByLabel("Planners", { exact: true });
    await planners.fill("cmd:true");
    await press(page, "Use these planners");
    await page
      .getByRole("alert")
      .filter({ hasText: /program/ })
      .waitFor();
    await planners.fill("raceline:width=16");
    await press(page, "sample");
    await press(page, "Use these planners");
    await bot.says(/raceline:width=16.*sample/);
    await press(page, "Pause");
    await bot.says(/paused/);
    await bot.stop();
    await sees(page, /Bot: stopped/);
    await expect.poll(() => page.evaluate(() => window.notified)).toBe("Slalom's bot: stopped");

    // Nothing on the live page of a stopped bot may look fine.
    await page.getByRole("link", { name: "Live", exact: true }).click();
    await sees(page, /Our place/);
    const alarm = page.getByRole("alert", { name: "Alarm" });
    await expect
      .poll(() => alarm.innerText())
      .toMatch(/The bot has stopped\s+Cause: .+\s+What to do: .*GAME_SERVER=http.* slalom (start|bot)/);
    expect((await alarm.boundingBox()).height).toBeGreaterThan(150);
    expect(await page.locator("header .text-good, dl .text-good, dl .text-us").count()).toBe(0);
    await page.getByLabel("Contest", { exact: true }).selectOption("2");
    await sees(page, /The bot has stopped[\s\S]*The bot's contest is another one: Contest, /);
    await load(page, web.url);
    await expect.poll(() => page.getByLabel("Contest", { exact: true }).inputValue()).toBe("1");
    await sees(page, /Game (\d+) of 720, by the clock[\s\S]*the bot last saw game[\s\S]*games after game \1\b/);
  });

  test("uploads, names and notes work, and stay text", async ({ page, allowErrors }) => {
    allowErrors(/40[04] \(/);
    const id = (await openRecords(file).contests()).length + 1;
    await visit(page, `${web.url}/contests`);
    const table = scratch("results.tsv");
    for (const [rank, answer] of [
      [0, /results.tsv, line 2: rank is 0/],
      [1, `Imported as contest ${id}`],
    ]) {
      writeFileSync(table, `game_id\trank\tuser_id\tscore\n4\t${rank}\t${MARKUP}\t9\n`);
      await page.getByLabel("File", { exact: true }).setInputFiles(table);
      await press(page, "Import");
      await sees(page, answer);
    }
    await page.getByLabel("Our user id").fill(MARKUP);
    await press(page, "Import");
    await sees(page, /as <img[\s\S]*Already stored/);
    const name = page.getByLabel(`Name of contest ${id}`);
    await name.fill("x".repeat(201));
    await name.press("Enter");
    await sees(page, "A contest's name takes 1 to 200 characters, not 201.");
    expect(await name.inputValue()).toHaveLength(201);
    await name.fill(MARKUP);
    await sees(page, /^(?![\s\S]*200 characters)/);
    await name.press("Enter");
    await sees(page, `${id}. <img src=x`);
    const standings = await download(page, () => page.getByLabel(`Standings of contest ${id} as JSON`).click());
    expect(JSON.parse(standings)).toEqual([{ rank: 1, user_id: MARKUP, total: "1073741824" }]);

    await visit(page, `${web.url}/games/4?contest=${id}`);
    await page.getByLabel("Note on game 4").fill(`</textarea>${MARKUP}`);
    // The draft outlasts a move to another game, and a reload.
    await visit(page, `${web.url}/games/5?contest=${id}`);
    await load(page, `${web.url}/games/4?contest=${id}`);
    await press(page, "Save the note");
    await sees(page, /Saved/);
    for (const path of ["", "standings", "games"]) {
      await visit(page, `${web.url}/${path}?contest=${id}`);
      await sees(page, path === "games" ? /<\/textarea><img src=x/ : /<img src=x/);
      expect(await page.locator("img").count()).toBe(0);
    }

    await visit(page, `${web.url}/contests?contest=${id}`);
    page.once("dialog", (dialog) => dialog.accept());
    await press(page, `Delete contest ${id}`);
    await name.waitFor({ state: "detached" });
    await visit(page, `${web.url}/standings?contest=${id}`);
    await sees(page, `There is no contest ${id}`);
  });

  test("every page says that the bot practises, and the alarm stays in view with its whole cause", async ({ page }) => {
    const detail = `cmd:python3 mine.py crashed: ${"a long line of output, ".repeat(20)}ZeroDivisionError: division by zero`;
    let problems = {};
    const bot = await listenAsBot(file, { getReport: () => makeReport({ isPractice: true, problems }) });
    onTestFinished(() => bot.close());
    await page.setViewportSize({ ...PHONE, height: 400 });
    for (const path of ["experiments", "", "bot"]) {
      await visit(page, `${web.url}/${path}?contest=1`);
      await sees(page, /Bot: healthy[\s\S]*Practice: the bot/);
    }
    problems = { "planner-failing": { detail, remedy: "run `slalom solve`" } };
    await sees(page, /Our planner is failing[\s\S]*ZeroDivisionError/);
    const isCut = (element) => element.scrollHeight > element.clientHeight;
    expect(await page.getByText("ZeroDivisionError").evaluate(isCut)).toBe(false);
    await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
    await expect.poll(async () => (await page.getByText("Our planner is failing").boundingBox()).y).toBeCloseTo(0, -1);
    const { y, height } = await page.getByRole("alert", { name: "Alarm" }).boundingBox();
    expect(y + height).toBeLessThan(60);
  });

  test("the header names only states that the manual lists", async () => {
    const [source, ...manual] = ["apps/web/src/lib/use-bot-health.ts", "docs/operations.md", "docs/dashboard.md"].map(
      (path) => readFileSync(new URL(`../${path}`, import.meta.url), "utf8"),
    );
    const states = [...source.matchAll(/^ {2}"?([a-z-]+)"?: "|label: "(\w+)"/gm)].map((match) => match[1] ?? match[2]);
    expect(states.length).toBeGreaterThan(12);
    expect(states.filter((state) => !manual.join().includes(`\`${state}\``))).toEqual([]);
  });

  test("a hidden tab follows the bot, although a browser slows such a tab's timers", async ({ page }) => {
    const tab = await page.context().newPage();
    onTestFinished(() => tab.close());
    await tab.addInitScript(() => {
      window.setInterval = () => 0;
      window.setTimeout = () => 0;
      Object.defineProperty(document, "visibilityState", { value: "hidden" });
    });
    await tab.goto(`${web.url}/bot`);
    await expect.poll(() => tab.title()).toMatch(/(stopped|not started) · Bot · Slalom$/);
    const bot = await listenAsBot(file, { getReport: () => makeReport({}) });
    onTestFinished(() => bot.close());
    await expect.poll(() => tab.title()).toBe("● healthy · Bot · Slalom");
  });

  test("a page goes stale when its server dies, and catches up by itself after a restart", async ({
    page,
    allowErrors,
  }) => {
    allowErrors(/net::ERR_|503 /);
    const contestId = await importTable(web, ONE_RESULT.replace("a,9", "oldtimer,9"));
    await visit(page, `${web.url}/?contest=${contestId}`);
    await sees(page, /oldtimer/);
    await web.stop("SIGKILL");
    await sees(page, /Bot: unknown[\s\S]*may be stale/);
    await page.getByLabel("We are").selectOption("oldtimer");
    await sees(page, "The dashboard's server does not answer.");

    const results = [{ player: "newcomer", rank: 1, score: 1 }];
    await saveGameResult(openRecords(file).db, { contestId, gameId: 2 }, { startAt: 0, receipts: [], results });
    web = await startWeb(file, { port: web.port });
    await sees(page, /^(?![\s\S]*(stale|does not answer))[\s\S]*newcomer/);
  });
});
