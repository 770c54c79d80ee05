// A game's page with its replay, and the Playground.
import { writeFileSync } from "node:fs";
import { openDatabase } from "@slalom/db";
import { evaluate, formatGame, parseGame } from "@slalom/sim";
import { SUITES } from "@slalom/testing/games";
import { chromium } from "@slalom/testing/optional-parts";
import { startWeb } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { IN_STEP_2, NEVER } from "@slalom/testing/tied-plans";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { serveArena } from "./support/arena";
import { launchBot } from "./support/bot-process";
import { download, holdCalls, importTable, load, press, sees, sharePage, visit } from "./support/browser";
import { output } from "./support/in-process";
import { EVERY_RESULT, makeFullGames, storeContest } from "./support/stored-contests";

const readResult = (page) => page.locator("#result").innerText();
const readStep = async (page) => Number(/step ([\d.]+), lap/.exec(await page.locator("#replay").innerText())[1]);
const saveGame = async (page) => JSON.parse(await download(page, () => press(page, "The game")));

describe.skipIf(!chromium)("the dashboard", () => {
  const file = scratch("slalom.db");
  let fullGames;
  let rounded;
  let web;
  sharePage();
  beforeAll(async () => {
    fullGames = makeFullGames();
    // In game 6 we send the first game's plan with three decimals, and so miss a target.
    const [{ targets, ours, ranking }] = fullGames;
    rounded = ours[0].map((angle) => Number(angle).toFixed(3));
    const { score } = evaluate(parseGame(targets), rounded.map(Number));
    const buggy = { targets, ranking: { ada: ranking.us, us: score }, ours: [rounded], rivals: { ada: ours[0] } };
    await storeContest(file, [...fullGames, buggy], { finalGameId: 6, source: "simulated" });
    await storeContest(file, [...EVERY_RESULT, { ranking: { ada: 1, us: 0 }, ours: [NEVER] }]);
    web = await startWeb(file);
    const makeTable = (score) =>
      `game_id,rank,user_id,score\n${[1, 2, 3, 4].map((id) => `${id},1,ada,${score}\n${id},1,bo,${score}\n${id},3,cy,5\n`).join("")}`;
    await importTable(web, makeTable(12), { player: "bo" });
    await importTable(web, makeTable(13));
  });

  /** Opens a page with none of its present state. Going by way of a plain page costs less than loading it anew. */
  async function reopen(page, url) {
    await visit(page, `${web.url}/games/2?contest=4`);
    await visit(page, url);
  }

  describe("a game's page", () => {
    test("opens with its result, and says what each submission improved", async ({ page }) => {
      for (const [gameId, sentence] of [
        [1, "We missed this game. The bot had not joined yet."],
        [3, "We came 2nd, and lost to ada on the tie-break: both scored 1, but after step 5 they led 1 to 0."],
        [5, "We came 2nd, and lost to ada by 3 in score, 1 to 4."],
        [8, "We came 2nd, and lost to ada by 1 in score, 0 to 1."],
        [2, "We won against ada on the tie-break: both scored 1, but after step 5 we led 1 to 0."],
      ]) {
        await visit(page, `${web.url}/games/${gameId}?contest=2`);
        await expect.poll(() => readResult(page)).toBe(sentence);
      }
      await sees(
        page,
        /us was 4\.00 steps ahead of ada.*Point 1, which decides the tie-break, came at steps 2\.00 and 6\.00\./,
      );
      await sees(page, /first plan[\s\S]*the score, by 1[\s\S]*the tie-break\s[\s\S]*counted/);

      // We missed game 6, so both of its racers are rivals.
      await visit(page, `${web.url}/games/6?contest=2`);
      const countFills = (circles) => new Set(circles.map((each) => getComputedStyle(each).fill)).size;
      await expect.poll(() => page.locator("[data-racer] circle").evaluateAll(countFills)).toBe(2);
    });

    test("calls a shared first place that, whoever we are", async ({ page }) => {
      await visit(page, `${web.url}/games/1?contest=3`);
      await expect.poll(() => readResult(page)).toBe("We shared first place with ada: both scored 12.");
      expect(await page.locator("#result").getAttribute("class")).not.toMatch("good");
      await visit(page, `${web.url}/games/2?contest=4`);
      await expect.poll(() => readResult(page)).toBe("ada shared first place with bo: both scored 13.");
    });

    test("gives its plans, its ceiling, and a game that a program can read", async ({ page }) => {
      await visit(page, `${web.url}/games/4?contest=2`);
      expect(JSON.parse(await download(page, () => press(page, "Plan: us")))).toEqual(IN_STEP_2);
      await press(page, "Compute the ceiling");
      await sees(page, /The ceiling is [1-9]\d+\. Our 1 is \d/);
      expect(await saveGame(page)).toMatchObject({ game_id: 4, seed: 1, plan_length: 300, checkpoint_size: "0.01" });
      expect(await download(page, () => press(page, "The game as text"))).toBe("0.01 2 0 300\n2 0\n9 9\n");
    });

    test("marks the near miss that `eval` names", async ({ page }) => {
      await visit(page, `${web.url}/games/6?contest=1`);
      const [gameFile, planFile] = [scratch("game.json"), scratch("plan.json")];
      writeFileSync(gameFile, JSON.stringify(await saveGame(page)));
      writeFileSync(planFile, JSON.stringify(rounded));
      const [miss, step] = /missed \w+ target \w+ by [\d.]+ in step (\d+)/i.exec(
        await output(["eval", gameFile, planFile]),
      );
      const misses = page.getByRole("list", { name: "Near misses" }).getByRole("button");
      expect(await page.locator("[data-near-miss]").count()).toBe(await misses.count());
      await sees(page, /us missed required target \d+ by [\d.]+ in step \d+, and scored no required target after that/);
      await misses.filter({ hasText: miss }).click();
      await expect.poll(async () => Math.ceil(await readStep(page))).toBe(Number(step));
      await sees(page, /the view is 0\.\d+ units wide/);
    });

    test("shows where the time and the points went, in figures that add up", async ({ page }) => {
      const { targets, ours, rivals, ranking } = fullGames[2];
      const [our, their] = [ours[0], rivals.pitstop].map((plan) =>
        evaluate(parseGame(targets), plan.map(Number)).visits.filter(({ kind }) => kind === "required"),
      );
      const ahead = their.at(-1).time.toFixed(2) - our[their.length - 1].time.toFixed(2);
      await visit(page, `${web.url}/games/3?contest=1&ghost=pitstop`);
      await sees(page, `us was ${ahead.toFixed(2)} steps ahead of pitstop`);

      const text = await page.locator("#difference").innerText();
      const [a, b, c, d] = /of (\d+) to (\d+)\..* added (\d+) and (\d+)/.exec(text).slice(1).map(Number);
      expect([a + c, b + d]).toEqual([ranking.us, ranking.pitstop]);
      const readRows = (rows) => rows.map(({ cells }) => [...cells].map(({ textContent }) => textContent));
      const [headers, ...rows] = await page.getByLabel("Laps table").locator("tr").evaluateAll(readRows);
      for (const [header, total] of Object.entries({ Score: a + c, "Ghost's score": b + d, "Steps lost": -ahead })) {
        const column = rows.map((row) => Number(row[headers.indexOf(header)].replace("−", "-")) || 0);
        expect(column.pop(), header).toBeCloseTo(total, 6);
        expect(column.reduce((sum, each) => sum + each)).toBeCloseTo(total, 6);
      }
    });

    test("plays, pauses, steps and zooms by keyboard, and a link shows the same moment", async ({ page }) => {
      await visit(page, `${web.url}/games/4?contest=1`);
      await press(page, "Play");
      await sees(page, /step (?!0\.00)[\d.]+, lap/);
      await page.locator("#replay").focus();
      for (const key of [" ", "Home", "Shift+ArrowRight", "ArrowLeft"]) await page.keyboard.press(key);
      await sees(page, /step 9\.00/);
      await expect.poll(() => page.url()).toMatch(/t=9$/);
      await page.keyboard.press("Z");
      // On a busy machine, Next can put an earlier address back for a moment.
      const link = await vi.waitUntil(() => /^.*t=9\.\d.*view=.*0\.06$/.exec(page.url())?.[0], { timeout: 120_000 });
      const replay = () => page.locator("#replay").innerText();
      await expect.poll(replay).toContain("0.06 units wide");
      const [closeUp] = /0\.06 units wide[\s\S]*lap \d/.exec(await replay());
      await load(page, link);
      await expect.poll(replay).toContain(closeUp);

      const field = page.getByLabel("The field");
      const readView = async () => (await field.getAttribute("viewBox")).split(" ").map(Number);
      const [left] = await readView();
      const { x, y, width } = await field.boundingBox();
      await page.mouse.move(x + width / 2, y + 50);
      await page.mouse.down();
      await page.mouse.move(x + 1.5 * width, y + 50, { steps: 3 });
      await page.mouse.up();
      await expect.poll(async () => (await readView())[0]).toBeCloseTo(left - 0.06, 2);
      // The address is written late and then read back, which would undo a zoom that came in between.
      const readCentre = () => Number(new URL(page.url()).searchParams.get("view").split(",")[0]);
      await expect.poll(readCentre).toBeCloseTo(left - 0.03, 2);
      await field.hover();
      // The wheel turns in the screen's pixels, and 231 of the page's pixels double the view.
      await page.mouse.wheel(0, 231 * (await page.evaluate(() => devicePixelRatio)));
      await expect.poll(replay).toContain("0.12 units wide");
      await press(page, "Whole field");
      await expect.poll(replay).toContain("23 units wide");

      await visit(page, `${web.url}/games/3?contest=1&t=300&ghost=sample`);
      for (const player of ["us", "sample"])
        await expect.poll(replay).toContain(`${player}\n${fullGames[2].ranking[player]}`);
    });

    test("links the field, the charts and the laps by one cursor, and keeps its keys after each click", async ({
      page,
    }) => {
      const stepsOn = async () => {
        const before = await readStep(page);
        await page.keyboard.press("ArrowRight");
        await expect.poll(() => readStep(page)).toBeGreaterThan(before);
      };
      await load(page, `${web.url}/games/4?contest=1`);
      await expect.poll(() => page.evaluate(() => document.activeElement.id)).toBe("replay");
      await stepsOn();

      await sees(page, /Steps behind[\s\S]*Speed/);
      // The ghost ends at a speed of about 50, which must not flatten the chart.
      const speedTicks = page.locator(".recharts-yAxis-tick-labels").last().locator("text");
      expect(await speedTicks.allTextContents()).toEqual(["0", "4", "8"]);
      for (const [i, share] of [0.5, 0.25].entries()) {
        const chart = page.locator("[data-range-picker]").nth(i);
        const { x, width } = await chart.boundingBox();
        await chart.click({ position: { x: share * width, y: 20 } });
        await expect.poll(() => readStep(page)).toBeCloseTo(300 * share, -0.5);
        const listLefts = (cursors) => cursors.map((cursor) => cursor.getBoundingClientRect().x);
        await expect
          .poll(() => page.locator("[data-cursor]").evaluateAll(listLefts))
          .toEqual(Array(2).fill(expect.closeTo(x + share * width, -1)));
        await stepsOn();
      }

      const laps = page.getByLabel("Laps table");
      for (const [number, place] of [
        [2, laps.locator("tbody tr").nth(1).locator("td").nth(1)],
        [3, laps.getByRole("button", { name: "Lap 3", exact: true })],
      ]) {
        await place.click();
        await sees(page, new RegExp(`step [\\d.]+, lap ${number}`));
        await expect.poll(() => laps.locator("[aria-current]").innerText()).toMatch(`Lap ${number}`);
        await stepsOn();
      }
      // The ghost flies our own plan at first, so the losses are those against our own best lap.
      await page.getByLabel("Ghost").selectOption("none");
      await expect.poll(() => laps.innerText()).toMatch(/\d\.\d\d at target \d/);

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
  });

  describe("the Playground", () => {
    const pastePlan = async (page, text) => {
      await page.getByLabel("A plan to score").fill(text);
      await press(page, "Score it");
    };

    test("runs a planner, keeps a plan that is pasted meanwhile, downloads, and cancels", async ({ page }) => {
      await visit(page, `${web.url}/playground?contest=1&game=1&planner=stop-and-go&seconds=10`);
      let release = await holdCalls(page, "playground.solve");
      await press(page, "Run");
      await pastePlan(page, JSON.stringify(rounded.slice(0, 50)));
      const pasted = `Score ${evaluate(parseGame(fullGames[0].targets), rounded.map(Number)).steps[49].score}: your plan`;
      await sees(page, new RegExp(`${pasted}[\\s\\S]*would refuse`));
      await release();
      await sees(page, new RegExp(`${pasted}[\\s\\S]*Plan: stop-and-go[\\s\\S]*Done`));

      const game = await saveGame(page);
      const plan = JSON.parse(await download(page, () => press(page, "Plan: stop-and-go, 10 s")));
      const { score } = evaluate(parseGame(game), plan.map(Number));
      expect(game.plan_length).toBe(300);
      expect(score).toBeGreaterThan(40);

      release = await holdCalls(page, "playground.solve");
      await press(page, "Run");
      await sees(
        page,
        new RegExp(`Score ${score}: stop-and-go[\\s\\S]*position .*, velocity[\\s\\S]*the stored plan[\\s\\S]*Queued…`),
      );
      await press(page, "Cancel");
      await sees(page, /Cancelled/);
      await release();
    });

    test("drags a target from where it was pressed, keeps the plan, and undoes the whole drag", async ({ page }) => {
      await reopen(page, `${web.url}/playground?contest=1&game=1`);
      await pastePlan(page, JSON.stringify(fullGames[0].ours[0]));
      const title = `Score ${fullGames[0].ranking.us}: your plan`;
      await sees(page, title);
      const ring = page.getByLabel("Move required target 3").locator("circle").first();
      await ring.scrollIntoViewIfNeeded();
      const { x, y, width, height } = await ring.boundingBox();
      const [pressX, pressY] = [x + 0.25 * width, y + 0.6 * height];
      await page.mouse.move(pressX, pressY);
      await page.mouse.down();
      await page.mouse.move(pressX + 1, pressY);
      expect(await ring.boundingBox()).toMatchObject({ x, y });
      await page.mouse.move(pressX + 20, pressY - 10, { steps: 2 });
      await page.mouse.up();
      await expect
        .poll(() => ring.boundingBox())
        .toMatchObject({ x: expect.closeTo(x + 20, 0), y: expect.closeTo(y - 10, 0) });
      await sees(page, new RegExp(`(?!${title})Score \\d+: your plan`));
      await press(page, "Undo");
      await sees(page, title);
      expect(await saveGame(page)).toMatchObject(fullGames[0].targets);
    });

    test("keeps a pasted game and the focus while numbers are typed, and names a bad plan or a missing game", async ({
      page,
      allowErrors,
    }) => {
      allowErrors(/400 \(Bad Request\)|404 \(Not Found\)/);
      const pasted = formatGame(SUITES.standard[7].game);
      await reopen(page, `${web.url}/playground?contest=1&targets=0.01~5,5~0.1,0.1`);
      await sees(page, /would not allow this game: optional target a is nearer than 1 to the origin/);
      await page.getByLabel("A game to load").fill(JSON.stringify({ ...pasted, seed: 77 }));
      await press(page, "Load it");
      await expect.poll(() => page.getByLabel("Seed").inputValue()).toBe("77");
      await page.getByLabel("Seed").fill("5");
      await expect.poll(() => page.url()).toContain("seed=5");
      expect(await saveGame(page)).toMatchObject({ ...pasted, seed: 5 });

      await page.getByLabel("Reopen game").press("1");
      await sees(page, /Score \d+: the stored plan/);
      await page.keyboard.press("2");
      await sees(page, /There is no game 12/);
      for (const _ of [12, 1]) await press(page, "Undo");
      expect(await saveGame(page)).toMatchObject(pasted);

      await pastePlan(page, "0\nNaN");
      await sees(page, /angle 2 is "NaN"/);
      await pastePlan(page, "0\n0");
      await sees(page, /^(?![\s\S]*NaN)[\s\S]*Score 0: your plan/);
      await visit(page, `${web.url}/games/700?contest=1`);
      await sees(page, /There is no game 700/);
    });

    // This test comes last, since its bot adds a contest.
    test("gives way to a live bot, and then finishes its run", async ({ page }) => {
      await visit(page, `${web.url}/playground?planner=raceline&seconds=2`);
      const arena = await serveArena({ speed: 10, games: 720, countdown: 0, waitsForBot: true });
      const bot = launchBot(arena, { file });
      // The dashboard takes the bot's timing from its latest stored game.
      const db = openDatabase(file);
      onTestFinished(() => db.$disconnect());
      await expect.poll(() => db.game.count({ where: { seenStartAt: { not: null } } })).toBeGreaterThan(0);
      await page.evaluate(() => {
        window.states = [];
        const status = [...document.querySelectorAll("button")].find(
          ({ textContent }) => textContent === "Cancel",
        ).nextSibling;
        new MutationObserver(() => window.states.push(status.textContent)).observe(status, {
          childList: true,
          characterData: true,
          subtree: true,
        });
      });
      // A game lasts two seconds and the bot plans for one of them, so a run of two seconds must pause.
      await press(page, "Run");
      await sees(page, /Score \d+: raceline[\s\S]*Done/);
      expect((await page.evaluate(() => window.states)).join()).toMatch(
        /Waiting while the bot plans a live game…,Planning…/,
      );
      await bot.stop();
    });
  });
});
