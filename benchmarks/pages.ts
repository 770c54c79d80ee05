/** Times the data of the dashboard's pages. It learns each page's calls from a browser, so it works on any release. */
import { launchBrowser } from "@slalom/testing/browser";
import type { Browser } from "playwright-core";
import { quantile, timed } from "./harness";

const PAGES = ["", "standings", "games", "games/719", "analytics", "playground", "experiments", "contests", "bot"];
/** Long enough for a page to make the calls that depend on its first data. */
const SETTLE_MS = 1000;
const TAKES = 5;

/** Each distinct query that a page makes. A stream never ends, so it is left out. */
async function listCalls(browser: Browser, url: string): Promise<string[]> {
  const page = await browser.newPage();
  const calls = new Set<string>();
  page.on("request", (request) => request.resourceType() === "fetch" && calls.add(request.url()));
  await page.goto(url);
  await page.locator("[data-connection=live]").waitFor();
  for (let known = -1; known < calls.size; ) {
    known = calls.size;
    await page.getByText("Loading…").first().waitFor({ state: "detached", timeout: 0 });
    await page.waitForTimeout(SETTLE_MS);
  }
  await page.close();
  return [...calls].filter((call) => call.includes("/api/trpc/"));
}

/** The time for all of the calls just after a change, which empties the server's caches as the end of each game does. */
async function timeCalls(url: string, calls: readonly string[], take: number): Promise<number> {
  const call = async (address: string, init?: RequestInit): Promise<void> => {
    const response = await fetch(address, init);
    if (!response.ok) throw new Error(`${address} answered ${response.status}`);
    await response.arrayBuffer();
  };
  const body = JSON.stringify({ json: { contestId: 1, name: `take ${take}` } });
  await call(`${url}/api/trpc/contests.rename`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body,
  });
  return timed(() => Promise.all(calls.map((address) => call(address))));
}

/** The page with the longest median time, on a running dashboard whose contest 1 is like the real one. */
export async function measureSlowestPage(url: string): Promise<{ page: string; ms: number }> {
  const browser = await launchBrowser();
  let slowest = { page: "", ms: 0 };
  try {
    for (const path of PAGES) {
      const calls = await listCalls(browser, `${url}/${path}?contest=1`);
      const times: number[] = [];
      for (let take = 0; take < TAKES; take++) times.push(await timeCalls(url, calls, take));
      const ms = quantile(times, 0.5);
      if (ms > slowest.ms) slowest = { page: `/${path}`, ms };
    }
  } finally {
    await browser.close();
  }
  return slowest;
}
