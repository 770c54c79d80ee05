import { GameClient } from "@slalom/protocol";
import { systemClock } from "@slalom/runtime";
import { expect, onTestFinished, test, vi } from "vitest";
import { LatencyEstimator } from "./latency-estimator";
import { ServerConnection } from "./server-connection";
import { ServerSpeed } from "./server-speed";
import { Timeline } from "./timeline";

const reply = (sentAt, receivedAt, plan_time = 0) => ({ sentAt, receivedAt, body: { plan_time } });

/** A server that answers as `fetch` does, on fake timers that start at 0. */
function serverOn(fetch, keepQuiet) {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const clock = systemClock;
  const client = new GameClient({ server: "http://arena", token: "t", fetch });
  return { clock, server: new ServerConnection(client, clock, { warn() {}, keepQuiet }, ["state", "plan"]) };
}

const finished = (work) => vi.runAllTimersAsync().then(() => work);

test("each state narrows the deadline, and the last call keeps a margin that follows the latency", () => {
  const speed = new ServerSpeed();
  const latency = new LatencyEstimator(speed);
  const timeline = new Timeline({ speed, latency }, reply(1000, 1300, 17_900));
  timeline.narrow(reply(2400, 2420, 16_690));
  expect([timeline.earliestDeadline, timeline.latestDeadline, timeline.latest(8000)]).toEqual([19_090, 19_110, 9110]);

  const lastCallAfter = (roundTrip) => {
    for (let i = 0; i < 12; i++) latency.addRoundTrip(roundTrip);
    return timeline.lastCall();
  };
  expect([lastCallAfter(2), lastCallAfter(300), lastCallAfter(2)]).toEqual([18_887, 18_440, 18_887]);
});

test.each([
  [2500, 0.125],
  [18_070, 1],
])("two deadlines %i ms apart, both seen after the reveal, give a time scale of %d", (period, scale) => {
  const speed = new ServerSpeed();
  for (const i of [0, 1])
    speed.observe({ receivedAt: i * period, body: { game_id: 7 + i, optional_time: 0, plan_time: 500 } }, i * period);
  expect(speed.timeScale).toBe(scale);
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
  expect([server.latency.median(), server.latency.timeout()]).toEqual([40, 1280]);
});

test("a pause that a proxy asks for on one route holds the recorder's calls, but no plan", async () => {
  const fetch = async (url) =>
    url.includes("/state/")
      ? new Response("", { status: 429, headers: { "retry-after": "7" } })
      : Response.json({ history: [], status: false, result: [], is_set_optional: false });
  const { clock, server } = serverOn(fetch, (from, until) => recorder.keepQuiet(from, until));
  const recorder = new ServerConnection(server.client, clock, {});
  await finished(server.state());
  const calls = [recorder.ask("history", [], new AbortController().signal), server.call("plan", [1, []])];
  expect(await finished(Promise.all(calls.map((call) => call.then(clock.now))))).toEqual([7000, 0]);
});

test("two deadlines that a suspend brought close together on the monotonic clock do not make a fast arena", () => {
  const speed = new ServerSpeed();
  speed.observe({ receivedAt: 0, body: { game_id: 7, optional_time: 0, plan_time: 500 } }, 0);
  speed.observe({ receivedAt: 11_000, body: { game_id: 11, optional_time: 0, plan_time: 500 } }, 80_000);
  expect(speed.timeScale).toBe(1);
});
