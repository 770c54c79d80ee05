import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { queryPath, startWeb, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { afterEach, expect, test } from "vitest";
import { FAST, serveArena, TOKEN } from "./support/arena";
import { launchBot } from "./support/bot-process";

afterEach(stopAll);

test("the token reaches no log, no byte of the database and no page, even from a proxy that repeats it", async () => {
  const records = openRecords();
  let count = 0;
  const echoes = [
    (url) => new Response(`<h1>${url}</h1>`, { status: 502 }),
    (url) => Response.json({ detail: url }, { status: 400 }),
    (url) => Response.json({ game_id: url }),
  ];
  const intercept = (request, next, { route }) =>
    route === "state" && count++ % 3 === 0 ? echoes[((count - 1) / 3) % 3](request.url) : next(request);
  const arena = await serveArena({ ...FAST, intercept });
  const bot = launchBot(arena, records, { SLALOM_DEBUG: "1" });
  for (const pattern of [/(game \d+: score[\s\S]*){2}/, /answered 502/, /answered 400/, /wrong shape/])
    await bot.says(pattern);
  await expect.poll(() => records.db.incident.count({ where: { message: { contains: "answered 502" } } })).not.toBe(0);
  await arena.close();
  await bot.says(/ECONNREFUSED/);
  const { stdout, stderr } = await bot.stop();

  const web = await startWeb(records.file, { env: { TOKEN } });
  const input = { contestId: 1, gameId: (await records.games())[0].gameId };
  const calls = ["live.pulse", "live.incidents", "live.game", "contests.all", "games.byId"].map((name) =>
    queryPath(name, input),
  );
  const pages = await Promise.all(
    ["/", "/bot", "/api/health", "/api/export/1/archive.json", ...calls].map(async (path) =>
      (await fetch(web.url + path)).text(),
    ),
  );
  const files = readdirSync(dirname(records.file), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => readFileSync(join(parentPath, name), "latin1"));
  expect(pages.join()).toContain("answered 502");
  expect([stdout, stderr, ...pages, ...files].filter((text) => text.includes(TOKEN))).toEqual([]);
});
