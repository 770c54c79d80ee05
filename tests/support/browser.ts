// Drives the dashboard in Chromium. A new browser context and a page load each cost several times as much as a move
// inside the app, so the tests of one file share one page, and `visit` loads a page only when it has to.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { launchBrowser } from "@slalom/testing/browser";
import { afterAll, afterEach, beforeAll, beforeEach, expect } from "vitest";

const require = createRequire(import.meta.url);

export const PHONE = { width: 375, height: 800 };
const DESKTOP = { width: 1400, height: 900 };
/** Windows share compiled code, and V8 spends no time on optimising code that runs for a few seconds. */
const THRIFTY_ARGS = [
  "--process-per-site",
  "--js-flags=--no-opt --single-threaded-gc --no-flush-bytecode --min-semi-space-size=32",
];
/** nuqs writes to the address up to 50 ms late, and such a write would cancel a move that has begun. */
const ADDRESS_DELAY_MS = 80;

/** Gives each test of the suite `page`. An error in its console fails the test, unless `allowErrors` is given a match. */
export function sharePage(options = {}) {
  let browser;
  let page;
  let errors;
  let allowed;
  beforeAll(async () => {
    browser = await launchBrowser(THRIFTY_ARGS);
    // Nobody looks at the pixels, so few are drawn.
    const context = await browser.newContext({
      viewport: DESKTOP,
      deviceScaleFactor: 0.5,
      reducedMotion: "reduce",
      ...options,
    });
    // A busy machine may need more than the usual 30 s.
    context.setDefaultTimeout(120_000);
    page = await context.newPage();
    page.on("console", (message) => {
      if (message.type() === "error" && !allowed?.test(message.text()))
        errors.push(`${page.url()}: ${message.text()} (${message.location().url})`);
    });
    page.on("pageerror", (error) => errors.push(`${page.url()}: ${error.message}`));
  });
  beforeEach(async (context) => {
    errors = [];
    allowed = undefined;
    await page.setViewportSize(DESKTOP);
    await page.emulateMedia({ colorScheme: "light" });
    context.page = page;
    context.allowErrors = (pattern) => {
      allowed = pattern;
    };
  });
  afterEach(async ({ task }) => {
    // A page that has met errors may report more of them during the next test.
    if (allowed || task.result.state === "fail") await page.goto("about:blank");
    expect(errors).toEqual([]);
  });
  afterAll(() => browser?.close());
}

function waitUntilShown(page) {
  const isShown = () =>
    document.querySelector("header[data-connection=live]")?.textContent.includes("Bot: ") &&
    !document.querySelector("main").textContent.includes("Loading…");
  return page.waitForFunction(isShown, null, { polling: 50 });
}

/** Loads a page anew, with none of the data that earlier pages have read, and waits for its own data. */
export async function load(page, url) {
  await page.goto(url);
  await waitUntilShown(page);
}

/** Moves to a page as a link does, and waits for its data. The current page is loaded anew, which resets its state. */
export async function visit(page, url) {
  const from = new URL(page.url());
  const to = new URL(url);
  if (from.origin !== to.origin || from.pathname === to.pathname) return load(page, url);
  const move = ([href, delay]) => setTimeout(() => window.next.router.push(href), delay);
  await page.evaluate(move, [url, ADDRESS_DELAY_MS]);
  await page.waitForFunction((pathname) => location.pathname === pathname, to.pathname, { polling: 50 });
  await waitUntilShown(page);
}

export const sees = (page, text) =>
  expect.poll(() => page.locator("body").innerText(), { interval: 100 }).toMatch(text);

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

/** The text of the file that `start` makes the page download. */
export async function download(page, start) {
  const [saved] = await Promise.all([page.waitForEvent("download"), start()]);
  return readFileSync(await saved.path(), "utf8");
}

/** Holds back the calls of one procedure, as a slow connection would, until the returned function is called. */
export async function holdCalls(page, name) {
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  await page.route(`**/api/trpc/${name}*`, (route) => released.then(() => route.continue()));
  return () => {
    release();
    return page.unrouteAll({ behavior: "wait" });
  };
}

/** The name and the uncompressed size of each query that the page makes while `act` runs, but for those that it polls. */
export async function recordCalls(page, act) {
  const calls = [];
  const record = (request) => {
    const name = /\/api\/trpc\/([\w.]+)/.exec(request.url())?.[1];
    if (name && !name.startsWith("live.")) calls.push({ name, request });
  };
  page.on("request", record);
  await act().finally(() => page.off("request", record));
  const measure = async ({ name, request }) => ({ name, size: (await (await request.response()).body()).length });
  return Promise.all(calls.map(measure));
}

/** The violations of axe's accessibility rules, each as its impact, its rule and its first element. */
export async function audit(page, impacts = ["minor", "moderate", "serious", "critical"]) {
  if (!(await page.evaluate(() => "axe" in window)))
    await page.evaluate(readFileSync(require.resolve("axe-core/axe.min.js"), "utf8"));
  return page.evaluate(async (impacts) => {
    // Later rows, options and dots are like the first ones, and checking hundreds takes minutes.
    const later = [...document.querySelectorAll(":is(tbody > tr, option, circle):nth-child(n + 16)")];
    const parents = later.map(({ parentNode }) => parentNode);
    for (const element of later) element.remove();
    const runOnly = axe._audit.rules.filter(
      (rule) =>
        rule.enabled && impacts.includes(rule.impact) && !rule.tags.some((tag) => axe._audit.tagExclude.includes(tag)),
    );
    const { violations } = await axe.run({ resultTypes: ["violations"], runOnly: runOnly.map(({ id }) => id) });
    for (const [i, element] of later.entries()) parents[i].append(element);
    return violations.map(({ impact, id, nodes }) => `${impact}: ${id}: ${nodes[0].html}`);
  }, impacts);
}

/** Imports a table of results through the dashboard's server, and returns the new contest's id. */
export async function importTable({ url }, body, query = {}) {
  const response = await fetch(`${url}/api/import?${new URLSearchParams(query)}`, { method: "POST", body });
  const { contestId, error } = await response.json();
  if (error) throw new Error(error);
  return contestId;
}
