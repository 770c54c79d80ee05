// Pages follow what changes while they are open: a bot's games, uploads, and the dashboard's own server.
import { writeFileSync } from "node:fs";
import { saveGameResult } from "@slalom/db";
import { chromium } from "@slalom/testing/optional-parts";
import { startWeb } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { serveArena } from "./support/arena";
import { launchBot } from "./support/bot-process";
import { download, importTable, load, press, sees, sharePage, visit } from "./support/browser";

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
  test("a live game shows with no reload, and the Bot page's settings reach the bot", async ({ page }) => {
    await load(page, web.url);
    const bot = launchBot(await serveArena({ speed: 3, games: 720, countdown: 1000 }), { file });
    // Each state comes again in every game, so a slow machine only waits longer. It may also cause warnings.
    for (const text of [
      /Placing targets[\s\S]*still hidden/,
      /Planning\n[\s\S]*our best plan scores [4-9]\d/,
      /Bot: (healthy|troubled)[\s\S]*accepted/,
      /Game ([2-9]|\d\d+) of 720[\s\S]*Our rank in the last/,
    ])
      await sees(page, text);
    expect(await importTable(web, ONE_RESULT)).toBe(2);
    await load(page, web.url);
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
    await sees(page, /Stop notifying me/);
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
    await expect.poll(() => alarm.innerText()).toMatch(/The bot has stopped\s+Cause: .+\s+What to do: .*slalom start/);
    expect((await alarm.boundingBox()).height).toBeGreaterThan(200);
    expect(await page.locator("header .text-good, dl .text-good, dl .text-us").count()).toBe(0);
    await page.getByLabel("Contest", { exact: true }).selectOption("2");
    await sees(page, /The bot has stopped[\s\S]*The bot's contest: Contest, /);
    await load(page, web.url);
    await expect.poll(() => page.getByLabel("Contest", { exact: true }).inputValue()).toBe("1");
    await sees(page, /Game (\d+) of 720, by the clock[\s\S]*the bot last saw game[\s\S]*games after game \1\b/);
  });

  test("uploads, names and notes work, and stay text", async ({ page, allowErrors }) => {
    allowErrors(/400 \(Bad Request\)/);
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
    await page.getByLabel(`Name of contest ${id}`).fill(MARKUP);
    await page.getByLabel(`Name of contest ${id}`).press("Enter");
    await sees(page, `${id}. <img src=x`);
    const standings = await download(page, () => page.getByLabel(`Standings of contest ${id} as JSON`).click());
    expect(JSON.parse(standings)).toEqual([{ rank: 1, user_id: MARKUP, total: "1073741824" }]);

    await visit(page, `${web.url}/games/4?contest=${id}`);
    await page.getByLabel("Note on game 4").fill(`</textarea>${MARKUP}`);
    await load(page, page.url());
    await press(page, "Save the note");
    await sees(page, /Saved/);
    for (const path of ["", "standings", "bot"]) {
      await visit(page, `${web.url}/${path}?contest=${id}`);
      await sees(page, path === "bot" ? /<\/textarea><img src=x/ : /<img src=x/);
      expect(await page.locator("img").count()).toBe(0);
    }
  });

  test("seven windows all load, though a browser opens only six connections to a host", async ({ page }) => {
    const others = await Promise.all(Array.from({ length: 6 }, () => page.context().newPage()));
    onTestFinished(() => Promise.all(others.map((other) => other.close())));
    for (const each of [page, ...others]) await load(each, `${web.url}/bot`);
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
    await sees(page, /may be stale/);

    const results = [{ player: "newcomer", rank: 1, score: 1 }];
    await saveGameResult(openRecords(file).db, { contestId, gameId: 2 }, { startAt: 0, receipts: [], results });
    web = await startWeb(file, { port: web.port });
    await sees(page, /^(?![\s\S]*stale)[\s\S]*newcomer/);
  });
});
