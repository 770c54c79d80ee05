// Every page loads, fits its window and passes the accessibility audit, whatever the database holds.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chromium, contestData } from "@slalom/testing/optional-parts";
import { output, startWeb } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { beforeAll, describe, expect, test } from "vitest";
import { audit, importTable, load, PHONE, recordCalls, sees, sharePage, visit } from "./support/browser";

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
  const listSerious = async () => (await audit(page)).filter((violation) => /^(serious|critical)/.test(violation));
  await expect.poll(listSerious, { message: page.url(), interval: 1000 }).toEqual([]);
}

describe.skipIf(!chromium)("every page", () => {
  const file = scratch("slalom.db");
  let web;
  sharePage();
  beforeAll(async () => {
    web = await startWeb(file);
  });

  // This test comes first, since the next suite fills the database.
  test("of an empty database says what to run", async ({ page }) => {
    const texts = { playground: /No plan yet/, experiments: /slalom bench/, bot: /Start the bot with slalom start/ };
    for (const path of PAGES) {
      await visit(page, `${web.url}/${path}`);
      await checkPage(page, texts[path] ?? /Run slalom start/);
    }
  });

  describe("of a simulated contest", () => {
    beforeAll(async () => {
      // These planners finish in moments, and their budgets are long enough for the slowest machine.
      const players = ["--planner", "stop-and-go", "--rivals", 0, "--rival", "rival-sample=sample"];
      await output(["simulate", ...players, "--games", 5, "--seconds", 10, "--threads", 1, "--seed", 1, "--db", file]);
      await output(["compare", "stop-and-go", "sample", "--games", 6, "--seconds", 60, "--jobs", 1, "--db", file]);
    });

    test.for([{ name: "wide and light" }, { name: "narrow and dark", viewport: PHONE, colorScheme: "dark" }])(
      "$name",
      async ({ viewport, colorScheme }, { page }) => {
        if (viewport) await page.setViewportSize(viewport);
        await page.emulateMedia({ colorScheme });
        for (const path of PAGES) {
          await visit(page, `${web.url}/${path}?contest=1`);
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
