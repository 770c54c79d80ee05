import { renameSync, rmSync, writeFileSync } from "node:fs";
import { createContest } from "@slalom/db";
import { serve, serveWebhook } from "@slalom/testing/http";
import { launch, queryPath, slalom, startArena, startWeb, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { afterEach, expect, test, vi } from "vitest";
import { findChildren } from "./support/bot-process";

afterEach(stopAll);

/** Calls the dashboard's queries about the first contest. */
const makeCaller = (dashboard) => async (name, input) =>
  (await (await fetch(dashboard + queryPath(name, { contestId: 1, ...input }))).json()).result.data.json;

test("start plays whole games through arena, bot, database and routers, restarts a child that dies, and stops them all", async () => {
  const db = scratch("slalom.db");
  const webhook = await serveWebhook();
  const proxy = await serve((_, response) => response.writeHead(403).end());
  const env = {
    SLALOM_WEBHOOK: webhook.url.replace("127.0.0.1", "localhost"),
    HTTP_PROXY: proxy.url,
    NO_PROXY: "localhost",
  };
  const contest = ["--speed", 5, "--seed", 1, "--first-game", 2001, "--rivals", 3];
  const start = launch(["start", "--port", 0, "--db", db, "--threads", 1, "--planner", "stop-and-go", ...contest], {
    env,
  });
  const [, dashboard] = await start.says(/Dashboard: (\S+)/);
  const [, arena] = await start.says(/Arena: +(\S+)/);
  await start.says(/game \d+: score/);
  process.kill(findChildren(start.child.pid).bot, "SIGKILL");
  await start.says(/the bot process ended with SIGKILL: restarting it[\s\S]*the last bot was killed or crashed/);
  await expect.poll(webhook.said).toMatch(/The bot has died[\s\S]*Recovered: the bot is running again/);

  expect(await (await fetch(`${dashboard}/api/health`)).json()).toMatchObject({ isPractice: true });

  const call = makeCaller(dashboard);
  const checkWholeGame = async (gameId) => {
    const game = await call("games.byId", { gameId });
    expect(game.results).toHaveLength(4);
    expect(game.results.find(({ player }) => player === "slalom").score).toBeGreaterThan(40);
    expect(game.results.map(({ plan }) => plan?.length)).toEqual([300, 300, 300, 300]);
    expect(game.targets.optional).toContainEqual(game.ownOptional);
    expect(game.submissions[0]).toMatchObject({ isRevealed: false, answer: "accepted" });
    expect(game.submissions.find(({ isBest }) => isBest).planner).toBe("stop-and-go");
  };
  // The two bots may share the game of the kill, and a busy machine may spoil any later game. One whole game is enough.
  const [, joinedId] = await start.says(/restarting it[\s\S]*?joined at game (\d+)/);
  const listLaterGames = () =>
    [...start.stderr.matchAll(/game (\d+): score/g)].map(([, id]) => Number(id)).filter((id) => id > joinedId);
  await vi.waitFor(() => Promise.any(listLaterGames().map(checkWholeGame)), { timeout: 120_000, interval: 250 });

  expect((await call("contests.overview")).numGames).toBeGreaterThanOrEqual(2);
  const theirs = await (await fetch(`${arena}/api/ranking/practice`)).json();
  const totals = async () =>
    (await call("standings.table", { upTo: theirs.game_id })).standings.map(({ player, total }) => [player, total]);
  await expect.poll(totals, { interval: 250 }).toEqual(theirs.ranking.map(({ user_id, point }) => [user_id, point]));

  const port = new URL(dashboard).port;
  expect(await slalom(["start", "--port", port, "--db", db])).toMatchObject({
    code: 2,
    stderr: `error: cannot listen on 127.0.0.1, port ${port}: the port is already in use: choose another with --port\n`,
  });
  const children = findChildren(start.child.pid);
  expect(Object.keys(children).sort()).toEqual(["bot", "web"]);
  expect((await start.stop("SIGINT")).code).toBe(0);
  for (const pid of Object.values(children)) expect(() => process.kill(pid, 0)).toThrow("ESRCH");
});

test("web refuses a database that it cannot use, in one line", async () => {
  const db = scratch("notes.txt");
  writeFileSync(db, "These are notes, and no database.".repeat(50));
  const { code, stderr } = await slalom(["web", "--port", 0, "--db", db]);
  expect([code, stderr.match(/^error: .*notes\.txt/gm)]).toEqual([2, [expect.any(String)]]);
});

test("web follows a database that is replaced under it", async () => {
  const [db, other] = [scratch("slalom.db"), openRecords()];
  await createContest(other.db, { name: "the replacement", source: "live", createdAt: 1 });
  await other.db.$executeRawUnsafe(`VACUUM INTO '${db}.new'`);
  const web = await startWeb(db);
  for (const suffix of ["-wal", "-shm"]) rmSync(db + suffix, { force: true });
  renameSync(`${db}.new`, db);
  await web.says(/the database file was replaced[\s\S]*Dashboard: /);
  expect(await (await fetch(web.url + queryPath("contests.all"))).text()).toContain("the replacement");
});

test("an arena that is told to fail its calls does so", async () => {
  const arena = await startArena([
    "--rivals",
    0,
    "--countdown",
    0,
    "--fault-rate",
    1,
    "--faults",
    502,
    "--latency",
    20,
  ]);
  expect((await fetch(`${arena.url}/api/state/practice`)).status).toBe(502);
});
