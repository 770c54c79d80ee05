/** Times the data of the dashboard's pages. */

import { startWeb } from "@slalom/testing/processes";
import type { Page } from "playwright-core";
import { quantile, round } from "./harness";

const PAGES = ["", "live", "standings", "outlook", "games", "games/719", "analytics", "contests", "bot"];

/** The calls that a page makes, as the browser makes them. */
async function callsOf(page: Page, url: string): Promise<string[]> {
  const calls = new Set<string>();
  page.on("request", (request) => /\/api\/(?!.*live\.changes)/.test(request.url()) && calls.add(request.url()));
  await page.goto(url);
  await page.getByText("connected").waitFor();
  await page.getByText("Loading…").first().waitFor({ state: "detached" });
  page.removeAllListeners("request");
  return [...calls];
}

/** For contest 1 of a database. */
export async function measurePages(page: Page, db: string): Promise<void> {
  const web = await startWeb(db);
  const rows: Record<string, object> = {};
  for (const path of PAGES) {
    const calls = await callsOf(page, `${web.url}/${path}`);
    await page.goto("about:blank");
    const fetchAll = async (): Promise<[number, number]> => {
      const start = performance.now();
      const bodies = await Promise.all(calls.map(async (url) => (await fetch(url)).arrayBuffer()));
      return [performance.now() - start, bodies.reduce((sum, body) => sum + body.byteLength, 0)];
    };
    const afterChange: number[] = [];
    for (let i = 0; i < 3; i++) {
      // A change of the contest empties the server's caches, as the end of each game does.
      const body = JSON.stringify({ json: { contestId: 1, name: `take ${i}` } });
      await fetch(`${web.url}/api/trpc/contests.rename`, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body,
      });
      afterChange.push((await fetchAll())[0]);
    }
    const [cached, bytes] = await fetchAll();
    rows[`/${path}`] = {
      afterChangeMs: round(quantile(afterChange, 0.5)),
      cachedMs: round(cached),
      kBUncompressed: round(bytes / 1000),
    };
  }
  console.table(rows);
}
