import { once } from "node:events";
import { connect } from "node:net";
import { GameClient } from "@slalom/protocol";
import { evaluate, parseGame } from "@slalom/sim";
import { plansFor } from "@slalom/testing/counting-solver";
import { expect, onTestFinished, test, vi } from "vitest";
import { listen, openArena, VirtualClock } from ".";
import { pickRivals } from "./roster";

async function serve(options) {
  const run = async (planner, { game }) => ({ best: plansFor(game, planner).at(-1), failure: null });
  const arena = openArena({ players: new Map([["t", "us"]]), run, seed: 1, rivals: 0, countdown: 0, ...options });
  const server = await listen(arena.handle, 0);
  onTestFinished(() => Promise.all([server.close(), arena.close()]));
  const url = `http://127.0.0.1:${server.port}`;
  return {
    arena,
    url,
    port: server.port,
    client: Object.assign(new GameClient({ server: url, token: "t" }), { interval: 0 }),
  };
}

test("the rivals range from weak to strong, place ten targets, and score what their plans do", async () => {
  const clock = new VirtualClock(0);
  const { client } = await serve({ rivals: 12, games: 2, clock });
  await clock.run(clock.sleepUntil(40_000));
  // From here on, the limiter's holds pass at once.
  clock.sleepUntil = async () => {};
  const { ranking } = (await client.game(2)).body;
  expect(ranking).toHaveLength(12);
  expect(ranking[0].score).toBeGreaterThan(105);
  expect(ranking.at(-1).score).toBeLessThan(25);
  for (const { user_id, score } of [ranking[0], ranking[5]]) {
    const { state, plan } = (await client.result(2, user_id, 0)).body;
    expect(state.optional).toHaveLength(10);
    expect(evaluate(parseGame(state), plan.map(Number)).score).toBe(score);
    expect((await client.eval(state, plan)).body.result.at(-1).score).toBe(score);
  }
});

test("an entered rival reads the true state and has a deadline, and its failure is reported", async () => {
  const [clock, tasks, failures] = [new VirtualClock(0), [], []];
  const run = async (_, task) => ({ best: null, failure: tasks.push(task) && { kind: "crash" } });
  const onRivalFailure = (...told) => failures.push(told.slice(0, 2));
  const entered = [{ name: "mine", planner: "cmd:./mine" }];
  const { arena } = await serve({ entered, run, onRivalFailure, firstGameId: 7, games: 1, clock });
  await clock.run(clock.sleepUntil(20_000));
  expect(tasks).toMatchObject([{ hasDeadline: true, milliseconds: 9500, state: { game_id: 7, plan_time: 10_000 } }]);
  expect([failures, arena.contest.games[0].submissions]).toEqual([[["mine", 7]], []]);
});

test.each([0, 1, 5, 12, 100])("%i rivals have their own names, and under 2 s of planning together", (count) => {
  const rivals = pickRivals(count);
  expect(new Set(rivals.map(({ name }) => name)).size).toBe(count);
  expect(rivals.reduce((sum, { milliseconds }) => sum + Math.max(milliseconds, 5), 0)).toBeLessThan(2000);
});

test("a body past the limit is refused before it is sent", async () => {
  const { port } = await serve();
  const socket = connect(port, "127.0.0.1");
  socket.write("POST /api/plan/t/1 HTTP/1.1\r\nhost: localhost\r\ncontent-length: 999999999\r\n\r\n[");
  expect(String((await once(socket, "data"))[0])).toMatch(/^HTTP\/1.1 413/);
  socket.destroy();
});

test.each([
  [0, 200],
  [128 * 1024, 413],
])("a plan sent in chunks, with no length and %i bytes of padding, gets %i", async (padding, status) => {
  const { url } = await serve();
  const body = new Blob([JSON.stringify(Array(300).fill("0")), " ".repeat(padding)]).stream();
  expect((await fetch(`${url}/api/plan/t/1`, { method: "POST", body, duplex: "half" })).status).toBe(status);
});

test.each(["content-length: 500\r\n\r\n[", "transfer-encoding: chunked\r\n\r\n1\r\n[\r\n"])(
  "a sender that hangs up after %j leaves nothing in the log",
  async (rest) => {
    const logged = vi.spyOn(console, "error");
    onTestFinished(() => logged.mockRestore());
    const { port, client } = await serve();
    const socket = connect(port, "127.0.0.1").end(`POST /api/plan/t/1 HTTP/1.1\r\nhost: localhost\r\n${rest}`);
    await once(socket.resume(), "close");
    await client.state();
    expect(logged).not.toHaveBeenCalled();
  },
);

test("a held plan counts although its sender has hung up", async () => {
  const { arena, client } = await serve();
  await client.plan(1, Array(300).fill("0"));
  await expect(client.plan(1, Array(300).fill("1"), { timeout: 300 })).rejects.toMatchObject({ code: "timeout" });
  await expect.poll(() => arena.contest.games[0].submissions.length).toBe(2);
});

test("the same seed gives the same faults", async () => {
  const outcomes = async (seed) => {
    const { client } = await serve({
      speed: 100,
      faults: { rate: 0.5, kinds: ["500", "html", "drop", "cut", "shape", "429"], latency: [0, 0], outages: [], seed },
    });
    const messages = [];
    for (let i = 0; i < 30; i++)
      messages.push(
        await client.history().then(
          () => "fine",
          ({ message }) => message,
        ),
      );
    return messages;
  };
  const first = await outcomes(1);
  expect(new Set(first).size).toBeGreaterThan(4);
  expect(await outcomes(1)).toEqual(first);
  expect(await outcomes(2)).not.toEqual(first);
});
