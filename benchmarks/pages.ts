/** Times the data of the dashboard's pages. */

import { startWeb } from "@slalom/testing/processes";
import type { Page } from "playwright-core";
import { quantile, round } from "./harness";

const PAGES = ["", "standings", "games", "games/719", "analytics", "playground", "experiments", "contests", "bot"];
/** Long enough for a page to ask again for data that it has just read. */
const SETTLE_MS = 2000;

/** The calls that a page makes, as the browser makes them. A call that is repeated is listed each time. */
async function listCalls(page: Page, url: string): Promise<string[]> {
  const calls = [] as string[];
  page.on("request", (request) => /\/api\/(?!.*live\.changes)/.test(request.url()) && calls.push(request.url()));
  await page.goto(url);
  await page.locator("[data-connection=live]").waitFor();
  await page.getByText("Loading…").first().waitFor({ state: "detached" });
  await page.waitForTimeout(SETTLE_MS);
  page.removeAllListeners("request");
  return calls;
}

/** For contest 1 of a database. */
export async function measurePages(page: Page, db: string): Promise<void> {
  const web = await startWeb(db);
  const rows: Record<string, object> = {};
  for (const path of PAGES) {
    const calls = await listCalls(page, `${web.url}/${path}`);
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
