import { GameClient } from "@slalom/protocol";
import { systemClock as clock } from "@slalom/runtime";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { ServerConnection } from "../connection/server-connection";
import { Timeline } from "../connection/timeline";
import { Submitter } from "./submitter";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/**
 * Offers a better plan at each of `times`, in a game whose deadline is at 10,000 and whose last call is at 9,800.
 * Returns when each plan was sent, by the time of its offer.
 */
async function sendTimes(times, { plannedAt = 9800, failures = 0 } = {}) {
  const sent = [];
  const fetch = async (_, { body }) => {
    sent.push([Number(JSON.parse(body)[0]), clock.now()]);
    if (sent.length <= failures) return new Response("", { status: 502 });
    return Response.json({ status: true, result: [], is_set_optional: true });
  };
  const monitor = { warn() {} };
  const client = new GameClient({ server: "http://arena", token: "t", fetch });
  const server = new ServerConnection(client, clock, monitor, ["plan"]);
  const timeline = new Timeline(server, { sentAt: 0, receivedAt: 0, body: { plan_time: 10_000 } });
  const [halt, planned] = [new AbortController(), new AbortController()];
  const submitter = new Submitter({ clock, server, monitor, halt: halt.signal }, { id: 1, timeline, planSent() {} });

  for (const time of times) setTimeout(() => submitter.offer({ plan: [time], score: time, isRevealed: true }), time);
  setTimeout(() => planned.abort(), plannedAt);
  await Promise.all([submitter.run(planned.signal), vi.runAllTimersAsync()]);
  return sent.map(([offeredAt, sentAt]) => `${offeredAt} at ${sentAt}`);
}

test.each([
  ["the first plans are held, and only the best of them goes", [10, 200], {}, ["200 at 410"]],
  ["a better plan waits for the limiter", [10, 500, 900], {}, ["10 at 410", "900 at 1410"]],
  [
    "a plan that leaves the last call free goes at once",
    [10, 8600, 9700],
    {},
    ["10 at 410", "8600 at 8600", "9700 at 9800"],
  ],
  ["a plan that would block the last call waits for it", [10, 8900, 9700], {}, ["10 at 410", "9700 at 9800"]],
  [
    "once the planner is done, nothing waits for the last call",
    [10, 8900],
    { plannedAt: 9000 },
    ["10 at 410", "8900 at 9000"],
  ],
  ["a failed call is made again", [10], { failures: 2 }, ["10 at 410", "10 at 1410", "10 at 2410"]],
  ["nothing is sent past the deadline", [9700], { failures: 1 }, ["9700 at 9800"]],
])("%s", async (_, times, options, expected) => {
  expect(await sendTimes(times, options)).toEqual(expected);
});
