// The parts that need no server. The bot as a whole is tested against the arena, in apps/cli/test.
import { GameClient, systemClock } from "@slalom/protocol";
import { expect, onTestFinished, test, vi } from "vitest";
import { Calm } from "./calm";
import { Timeline } from "./connection/timeline";
import { Link } from "./link";
import { followsOn, sharesHistory } from "./recording/same-run";
import { WriteQueue } from "./recording/write-queue";
import { Server } from "./server";

const reply = (sentAt, receivedAt, plan_time = 0) => ({ sentAt, receivedAt, body: { plan_time } });

/** A server that answers as `fetch` does, on fake timers that start at 0. */
function serverOn(fetch) {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const clock = systemClock;
  const client = new GameClient({ server: "http://arena", token: "t", fetch });
  return { clock, server: new Server(client, { clock, journal: { warn() {} }, calm: new Calm(clock) }) };
}

const finished = (work) => vi.runAllTimersAsync().then(() => work);

test("each state narrows the deadline, and the last call keeps a margin that follows the latency", () => {
  const link = new Link();
  const timeline = new Timeline(link, reply(1000, 1300, 17_900));
  timeline.narrow(reply(2400, 2420, 16_690));
  expect([timeline.earliestDeadline, timeline.latestDeadline, timeline.latest(8000)]).toEqual([19_090, 19_110, 9110]);

  const lastCallAfter = (roundTrip) => {
    for (let i = 0; i < 12; i++) link.noteReply(reply(0, roundTrip));
    return timeline.lastCall();
  };
  expect([lastCallAfter(2), lastCallAfter(300), lastCallAfter(2)]).toEqual([18_887, 18_440, 18_887]);
});

test.each([
  [2500, 0.125],
  [18_070, 1],
])("two deadlines %i ms apart, both seen after the reveal, give a time scale of %d", (period, scale) => {
  const link = new Link();
  for (const i of [0, 1])
    link.noteState({ receivedAt: i * period, body: { game_id: 7 + i, optional_time: 0, plan_time: 500 } });
  expect(link.timeScale).toBe(scale);
});

test("the wait for game 1 measures the link, and calls that hang now and then do not lengthen the timeout", async () => {
  let calls = 0;
  const { clock, server } = serverOn(async (_, { signal }) => {
    await clock.sleepUntil(clock.now() + (calls++ % 2 ? 40 : 60_000), signal);
    signal.throwIfAborted();
    return Response.json({ detail: "game not found" }, { status: 404 });
  });
  const codes = [];
  for (let i = 0; i < 4; i++) codes.push((await finished(server.state())).code);
  expect(codes).toEqual(["timeout", "no-game", "timeout", "no-game"]);
  expect([server.link.medianRoundTrip(), server.link.timeout()]).toEqual([40, 1280]);
});

test("a pause that a proxy asks for on one route holds the calls that can wait, but no plan", async () => {
  const { server } = serverOn(async (url) =>
    url.includes("/state/")
      ? new Response("", { status: 429, headers: { "retry-after": "7" } })
      : Response.json({ history: [], status: false, result: [], is_set_optional: false }),
  );
  await finished(server.state());
  const history = server.callWhenCalm("history", (client, options) => client.history(options));
  const plan = server.call("plan", undefined, (client, options) => client.plan(1, [], options));
  expect((await finished(Promise.all([history, plan]))).map(({ sentAt }) => sentAt)).toEqual([7000, 0]);
});

const required = [{ x: "1", y: "2" }];
test.each([
  ["the same game", 5, 100_000, required, "yes"],
  ["the next game", 6, 120_000, required, "yes"],
  ["the next game of a server that catches up", 6, 118_070, required, "yes"],
  ["a game long after", 105, 2_100_000, required, "yes"],
  ["a lower id", 1, 120_000, required, "no"],
  ["the same id with other targets", 5, 100_000, [{ x: "2", y: "2" }], "no"],
  ["the same id and targets, later", 5, 300_000, required, "unlikely"],
  ["a higher id, too late", 6, 300_000, required, "unlikely"],
  ["the same game, over", 5, undefined, required, "likely"],
])("is %s in the same run?", (_, gameId, deadline, seen, verdict) => {
  const last = { gameId: 5, deadline: 100_000, targets: { required } };
  expect(followsOn(last, { gameId, deadline, targets: { required: seen } }, 1)).toBe(verdict);
});

test.each([
  [300, "yes"],
  [500, "unlikely"],
])("at 25 times the speed, is a next game that seems %i ms late in the same run?", (lateness, verdict) => {
  const [last, next] = [0, 1].map((i) => ({ gameId: 5 + i, deadline: i * (800 + lateness), targets: null }));
  expect(followsOn(last, next, 1 / 25)).toBe(verdict);
});

test("a history is ours if it has our latest game at the same start", () => {
  const marks = [
    { id: 4, startAt: 80 },
    { id: 5, startAt: null },
  ];
  expect([80, 81].map((start_at) => sharesHistory(marks, [{ game_id: 4, start_at }]))).toEqual([true, false]);
  expect(sharesHistory(marks.slice(1), [])).toBeUndefined();
});

test("a full queue drops its oldest records but for the vital ones, and says so", async () => {
  const [lines, written] = [[], []];
  let isLocked = true;
  const queue = new WriteQueue(
    {},
    systemClock,
    (line) => lines.push(line),
    async () => {},
    4,
  );
  for (const name of ["first", "vital", "old", "draft", "draft", "newer", "newest"]) {
    const run = async () => (isLocked ? Promise.reject(new Error("database is locked")) : written.push(name));
    queue.push({ run, isVital: name === "vital", key: name === "draft" ? name : undefined });
  }
  expect(queue.backlog).toBe(4);
  await expect.poll(() => lines.length).toBe(2);
  isLocked = false;
  await queue.flush();
  expect(written).toEqual(["first", "vital", "newer", "newest"]);
  expect(lines).toEqual([
    expect.stringContaining("full at 4"),
    expect.stringContaining("(database is locked)"),
    expect.stringContaining("after dropping 2"),
  ]);
});
