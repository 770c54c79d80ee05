// What the pages say about stored contests, and how a user explores them. Every page also fits its window and passes
// the accessibility audit, whatever the database holds.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openDatabase, saveGap, savePlannerScores } from "@slalom/db";
import { chromium, contestData } from "@slalom/testing/optional-parts";
import { output, startWeb } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { IN_STEP_2, NEVER } from "@slalom/testing/tied-plans";
import { beforeAll, describe, expect, test } from "vitest";
import {
  audit,
  holdCalls,
  importTable,
  load,
  PHONE,
  press,
  recordCalls,
  sees,
  sharePage,
  visit,
} from "./support/browser";
import { EVERY_RESULT, makeFullGames, storeContest } from "./support/stored-contests";

const PROGRAMS = ["cmd:./solvers/annealer --temperature 0.25", "cmd:./solvers/annealer --temperature 0.75"];

const makeTable = (...rows) => ["game_id,rank,user_id,score", ...rows].join("\n");

/** Contest 3: two programs play side by side and take turns to count. In the last game, our plan scores nothing. */
async function storeSideBySide(file) {
  const won = { ranking: { us: 1, ada: 0 }, ours: [IN_STEP_2] };
  await storeContest(file, [won, won, won, { ranking: { ada: 1, us: 0 }, ours: [NEVER] }], { server: "other" });
  const db = openDatabase(file);
  for (const gameId of [1, 2, 3, 4]) {
    const key = { contestId: 3, gameId };
    await db.submission.updateMany({ where: key, data: { planner: PROGRAMS[gameId % 2], version: `v${gameId % 2}` } });
    await savePlannerScores(
      db,
      key,
      PROGRAMS.map((planner, i) => ({ planner, version: `v${i}`, score: 1, stderr: "" })),
    );
  }
  await db.$disconnect();
}

const PAGES = ["", "standings", "games", "games/4", "analytics", "playground", "experiments", "contests", "bot"];
const SIMULATED = {
  "": /Our place[\s\S]*Game 5: we scored[\s\S]*counted[\s\S]*rival-sample/,
  standings: /Final standings/,
  games: /5 of 5 games/,
  "games/4": /We (won against|came \w+, and lost to) rival[\s\S]*Laps/,
  analytics: /Debrief[\s\S]*Scores by game[\s\S]*Head to head/,
  playground: /No plan yet/,
  experiments: /stop-and-go wins more games than sample[\s\S]*Won \(6\)/,
  contests: /Simulation of stop-and-go/,
  bot: /not started/,
};

/** Several pages can have the same content, such as that there is no contest, and one audit covers them. */
const audited = new Set();

async function checkPage(page, text) {
  await sees(page, text);
  // Charts fit themselves to the window a moment after they appear.
  const measureOverflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  await expect.poll(measureOverflow, { message: page.url() }).toBeLessThanOrEqual(0);
  const look = await page.evaluate(() => `${innerWidth} ${document.querySelector("main").textContent}`);
  if (audited.has(look)) return;
  audited.add(look);
  await expect.poll(() => audit(page, ["serious", "critical"]), { message: page.url(), interval: 1000 }).toEqual([]);
}

describe.skipIf(!chromium)("the dashboard", () => {
  const file = scratch("slalom.db");
  let web;
  sharePage({ hasTouch: true });
  beforeAll(async () => {
    web = await startWeb(file);
  });

  // This test comes first, since the next suites fill the database.
  test("every page of an empty database says what to run", async ({ page }) => {
    const texts = { playground: /No plan yet/, experiments: /slalom bench/, bot: /Start the bot with slalom start/ };
    for (const path of PAGES) {
      await visit(page, `${web.url}/${path}`);
      await checkPage(page, texts[path] ?? /Run slalom start/);
    }
  });

  describe("of stored contests", () => {
    beforeAll(async () => {
      await storeContest(file, makeFullGames(), { finalGameId: 5, source: "simulated" });
      await storeContest(file, EVERY_RESULT);
      await storeSideBySide(file);
    });

    const visitKnown = (page, path, query = "") => visit(page, `${web.url}/${path}?contest=2${query}`);

    test("the live page gives the gap in wins, recent ranks, the next doubling, the time left and our lead", async ({
      page,
    }) => {
      await visit(page, `${web.url}/?contest=2`);
      await sees(
        page,
        /Our place\s+2nd[\s\S]*1\.8 wins behind[\s\S]*double in\s+24 games[\s\S]*Time left\s+3 h 57 min/,
      );
      const ranks = page.getByRole("list", { name: "Recent ranks" }).locator("a > :first-child");
      await expect.poll(() => ranks.allInnerTexts()).toEqual(["×", "1", "2", "1", "2", "×", "1"]);
      await sees(page, /Our lead over the best rival/);
      await expect.poll(() => page.getByTitle("1,879,048,192 rank points").first().innerText()).toBe("1.8 wins");
      await page.getByRole("button", { name: "Exact totals" }).press("Enter");
      await sees(page, /us\s+4,831,838,208\s+1,879,048,192/);

      await page.locator(".recharts-surface[tabindex]").focus();
      await page.keyboard.press("ArrowRight");
      await sees(page, /Game 3\s+A rival ranked higher : 0/);
      await page.keyboard.press("Enter");
      await expect.poll(() => page.url()).toContain("/games/3?");
    });

    test("games can be filtered by each result, and missed ones show their cause", async ({ page }) => {
      const listIds = () => page.locator("tbody td:first-child").allInnerTexts();
      await visitKnown(page, "games");
      for (const [filter, ids] of [
        ["Lost (2)", ["5", "3"]],
        ["Won on score (2)", ["7", "4"]],
        ["Won on the tie-break (1)", ["2"]],
        ["Behind on the tie-break (1)", ["3"]],
        ["Behind on score (1)", ["5"]],
        ["Missed (2)", ["6", "1"]],
      ]) {
        await press(page, filter);
        await expect.poll(listIds).toEqual(ids);
      }
      await sees(page, /\n6\s.*\s+Missed\s+The server did not answer\./);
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

      await visit(page, `${web.url}/games?contest=1&sort=score&up=true`);
      const scores = (await page.locator("tbody td:nth-child(2)").allInnerTexts()).map(Number);
      expect(scores).toHaveLength(5);
      expect(scores).toEqual(scores.toSorted((a, b) => a - b));
      await press(page, "Missed (0)");
      await sees(page, /No game matches/);

      await visit(page, `${web.url}/standings?contest=1&player=us`);
      await page.getByLabel("Chart us").click();
      await expect.poll(() => page.getByRole("checkbox", { checked: true }).count()).toBe(0);
    });

    test("Analytics opens with a debrief, reads its games once, and has one switch", async ({ page }) => {
      await page.goto("about:blank");
      const calls = await recordCalls(page, async () => {
        await visitKnown(page, "analytics");
        await sees(page, /Debrief[\s\S]*Missing game 1 cost us 1\.0 wins[\s\S]*Missed games\s+2\.0 wins\s+80%/);
        await expect
          .poll(() => page.getByLabel("Costliest games table").getByRole("link").allInnerTexts())
          .toEqual(["1", "6", "3", "5"]);
        await sees(page, /After game 7 we were 2nd\. No higher score/);
        await sees(page, /Score rose late in planning\s+0%[\s\S]*Plan improved late\s+20%/);
        await sees(page, /Won\s+43%\s+of games, weighted/);
        await press(page, "Count all games alike");
        await sees(page, /^(?![\s\S]*weighted)[\s\S]*Won\s+43%\s+3 of 7 games[\s\S]*Our mean lead/);
      });
      expect(await page.locator("main").innerText()).not.toMatch(/change of planner|Who found/);
      expect(
        calls
          .filter(({ name }) => name.startsWith("games.") && name !== "games.planners")
          .map(({ name }) => name)
          .sort(),
      ).toEqual(["games.byPlayer", "games.columns"]);

      await page.getByRole("combobox", { name: "With" }).selectOption("bo");
      await expect.poll(() => page.url()).toContain("versus=bo");
      await sees(page, /we ranked higher in 100% of 5 games/);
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

    test("Standings says what is certain, and Analytics gives our place at the end of its range", async ({ page }) => {
      const games = Array.from({ length: 40 }, (_, i) => {
        const [first, second] = i < 25 ? ["ada", "us"] : ["us", "ada"];
        return `${661 + i},1,${first},12\n${661 + i},2,${second},10`;
      });
      const id = await importTable(web, makeTable(...games), { player: "us" });
      await visit(page, `${web.url}/standings?to=680&contest=${id}`);
      await sees(page, /anywhere from\s+1st to 2nd[\s\S]*1st place takes\s+5\.0 wins[\s\S]*whatever they do/);
      await press(page, "All games");
      await sees(page, /The lead is safe with\s+A win in every game/);
      expect(await page.locator("main").innerText()).not.toMatch(/likely|chance/i);

      await visit(page, `${web.url}/analytics?contest=${id}&to=680`);
      await sees(
        page,
        /Lower scores cost us[\s\S]*After game 680 we were 2nd\. .* 1st with 3 more\.[\s\S]*Extra score a game/,
      );
    });

    test("figures that answer an earlier question are dimmed under a sign of loading, and keep their own title", async ({
      page,
    }) => {
      await visitKnown(page, "standings");
      const release = await holdCalls(page, "standings.table");
      await page.getByLabel("to", { exact: true }).pressSequentially("3");
      await sees(page, /Loading…[\s\S]*Standings after game 7/);
      const readOpacity = (element) => getComputedStyle(element.closest("[aria-busy=true] > *")).opacity;
      expect(Number(await page.getByLabel("Standings table").evaluate(readOpacity))).toBeLessThan(0.5);
      await release();
      await sees(page, /^(?![\s\S]*Loading…)[\s\S]*Standings after game 3/);
    });

    test("a moment before the stored history is unknown", async ({ page }) => {
      const id = await importTable(web, makeTable("13,1,us,9", "14,1,us,9", "15,1,us,9"), { player: "us" });
      const db = openDatabase(file);
      await saveGap(db, id, {
        firstGameId: 1,
        lastGameId: 15,
        players: [{ player: "ada", place: 1, points: "9000000000" }],
      });
      await db.$disconnect();
      await load(page, `${web.url}/standings?contest=${id}&to=5`);
      await sees(page, /history starts at game 13[\s\S]*The standings after game 5 are unknown/);
      await press(page, "All games");
      await page.getByLabel("From game").fill("1");
      await sees(page, /Standings after game 15[\s\S]*ada\s+9 billion/);
      await expect.poll(() => page.locator(".recharts-xAxis-tick-labels text").first().textContent()).toBe("12");
    });

    test("a shared first rank has one name on every page", async ({ page }) => {
      const id = await importTable(web, makeTable("1,1,ada,9", "1,1,us,9", "1,3,bo,2", "2,1,us,9", "2,2,ada,8"), {
        player: "us",
      });
      await visit(page, `${web.url}/games?contest=${id}`);
      await sees(page, /Shared first place \(1\)[\s\S]*Won on score\s+1\s+9\s+1st\s+0\s+us\s+Shared first place/);
      await visit(page, `${web.url}/?contest=${id}`);
      await page.getByRole("link", { name: "Game 1: 1st. Shared first place" }).waitFor();
      await sees(page, /We won 1 and missed 0[\s\S]*We shared the rank/);
      await visit(page, `${web.url}/analytics?contest=${id}&weight=equal`);
      await sees(page, /we came first in every game[\s\S]*Won\s+50%\s+1 of 2 games/);
      await visit(page, `${web.url}/games/1?contest=${id}`);
      await sees(page, /shared first place/i);
    });

    test("planners side by side are no change of planner, keep their words whole, and a score of 0 is no miss", async ({
      page,
    }) => {
      await page.setViewportSize(PHONE);
      await visit(page, `${web.url}/analytics?contest=3&weight=equal`);
      await sees(page, /Missed\s+0%[\s\S]*Who found the plan that counted[\s\S]*0\.25\s+2 of 4[\s\S]*0\.75\s+2 of 4/);
      expect(await page.locator("main").innerText()).not.toMatch(/change of planner|Dashed lines|\bcores/);
      const countLines = (words) => Math.max(...words.map((word) => word.getClientRects().length));
      expect(await page.getByLabel("Planners table").locator("td span").evaluateAll(countLines)).toBe(1);
      await visit(page, `${web.url}/games?contest=3&show=lost`);
      await sees(page, /Missed \(0\)[\s\S]*4\s+0\s+2nd\s+−1\s+Behind on score/);
    });

    test("a move to another contest's game never asks for that game in the contest before", async ({ page }) => {
      await visit(page, `${web.url}/games/2?contest=3`);
      const calls = await recordCalls(page, async () => {
        await visit(page, `${web.url}/games/7?contest=2`);
        await sees(page, /Game 7/);
      });
      expect(calls.filter(({ name }) => name === "games.byId")).toHaveLength(1);
    });

    test("counts have their thousands separator", async ({ page }) => {
      const rows = Array.from({ length: 1001 }, (_, i) => `${i + 1},1,us,9`);
      await visit(page, `${web.url}/?contest=${await importTable(web, makeTable(...rows), { player: "us" })}`);
      await sees(page, /1,001 games stored/);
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
  });

  describe("every page of a simulated contest", () => {
    let contestId;
    beforeAll(async () => {
      // These planners finish in moments, and their budgets are long enough for the slowest machine.
      const players = ["--planner", "stop-and-go", "--rivals", 0, "--rival", "rival-sample=sample"];
      await output(["simulate", ...players, "--games", 5, "--seconds", 10, "--threads", 1, "--seed", 1, "--db", file]);
      contestId = (await (await fetch(`${web.url}/api/trpc/contests.all`)).json()).result.data.json[0].id;
      await output(["compare", "stop-and-go", "sample", "--games", 6, "--seconds", 60, "--jobs", 1, "--db", file]);
    });

    test.for([{ name: "wide and light" }, { name: "narrow and dark", viewport: PHONE, colorScheme: "dark" }])(
      "$name",
      async ({ viewport, colorScheme }, { page }) => {
        if (viewport) await page.setViewportSize(viewport);
        await page.emulateMedia({ colorScheme });
        for (const path of PAGES) {
          await visit(page, `${web.url}/${path}?contest=${contestId}`);
          await checkPage(page, SIMULATED[path]);
        }
      },
    );

    test.skipIf(!contestData)("and of the real contest beside it, with under 250 kB of data", async ({ page }) => {
      const table = readFileSync(join(contestData, "ranking.tsv"));
      const id = await importTable(web, table, { file: "ranking.tsv", player: "besukohu" });
      const texts = {
        "": /no targets, plans or timings[\s\S]*1\.2 wins ahead[\s\S]*Final standings/,
        standings: /407 quadrillion/,
        games: /716 of 716 games/,
        "games/4": /We missed this game[\s\S]*no plan to replay[\s\S]*matsuu/,
        analytics: /Missing games 692 to 696 cost us 5\.0 wins/,
      };
      for (const path of PAGES) {
        // The pages of a contest share data, so each is loaded anew. The other pages have data of their own.
        const open = path in texts ? load : visit;
        if (open === load) await page.goto("about:blank");
        const calls = await recordCalls(page, async () => {
          await open(page, `${web.url}/${path}?contest=${id}`);
          await checkPage(page, texts[path] ?? SIMULATED[path]);
        });
        expect(
          calls.reduce((sum, { size }) => sum + size, 0),
          `bytes of /${path}`,
        ).toBeLessThan(250_000);
      }
      await visit(page, `${web.url}/analytics?contest=${id}&weight=equal`);
      await sees(page, /Missed\s+3%\s+20 of 716 games/);
    });
  });
});
