import { launchBrowser } from "@slalom/testing/browser";
import { openExperiments } from "@slalom/testing/experiments";
import { chromium } from "@slalom/testing/optional-parts";
import { startWeb, stopAll } from "@slalom/testing/processes";
import { makeTunableProgram } from "@slalom/testing/tunable-program";
import { expect, onTestFinished, test } from "vitest";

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

test.skipIf(!chromium)(
  "on a phone, each kind of run opens with its verdict, and only comparable runs are joined",
  async () => {
    const { file, run, tune } = openExperiments();
    const { planner, games } = makeTunableProgram(9);
    await run({ sides: ["stop-and-go", "sample"], games: "6" });
    await run({ sides: ["stop-and-go"], kind: "bench", games: "hard" });
    await run({ sides: ["sample:seconds=59.125,seed=123456", "stop-and-go", "cmd:exit 1 # <b>bold</b>"], games: "6" });
    await tune({ planner, games, params: ["depth=5..7:int", "mode=b,crash"], starts: ["depth=5", "mode=b"] });

    const web = await startWeb(file);
    const browser = await launchBrowser();
    onTestFinished(() => Promise.all([browser.close(), stopAll()]));
    const page = await browser.newPage({ viewport: { width: 360, height: 720 } });
    page.setDefaultTimeout(120_000);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    await page.goto(`${web.url}/experiments`);
    const opensWith = async (verdict) => {
      await expect.poll(() => page.locator("main h2").first().innerText()).toMatch(verdict);
      expect(await page.evaluate(findBrokenNumbers)).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
    };
    const findCard = (title) => page.locator("section").filter({ has: page.getByRole("heading", { name: title }) });

    await opensWith("A gain: depth=6, mode=b is better than the starting values");
    for (const title of ["The best so far", "The result against depth", "The result against mode"])
      await expect.poll(() => findCard(title).locator(".recharts-scatter-symbol").count()).toBe(3);
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name: "Download workbook" }).click(),
    ]);
    expect(download.suggestedFilename()).toBe("run-4.xlsx");

    await page.getByRole("button", { name: "compare 3" }).click();
    await opensWith("stop-and-go:seconds=60 ranks first.");
    expect(await page.getByLabel("Sides table").innerText()).toMatch(/100\.0%\s+\d+% to 100%[\s\S]*<b>bold<\/b>/);

    await page.getByRole("button", { name: "bench 2" }).click();
    await opensWith(/^stop-and-go has a mean score of [\d.]+ in 7 games, which is [\d.]+% of par/);
    expect(await findCard("Results across runs").count()).toBe(0);

    await page.getByRole("button", { name: "compare 1" }).click();
    await opensWith("stop-and-go wins more games than sample.");
    await expect.poll(() => findCard("Results across runs").locator(".recharts-line-dot").count()).toBe(2);
    expect(errors).toEqual([]);
  },
);
