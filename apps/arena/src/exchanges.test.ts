/** Plays the official server's 133 recorded exchanges against the arena, over HTTP, each at its place in a contest. */
import { Validator } from "@seriousme/openapi-schema-validator";
import Ajv from "ajv/dist/2020";
import { afterAll, beforeAll, expect, test } from "vitest";
import exchanges from "../../../fixtures/exchanges.json";
import { listen, openArena } from ".";

/** The recording's game 1 started at this time, by its history. */
const START = 1_797_822_607_229 - 20_000;
const two = (n) => String(n).padStart(2, "0");
const players = new Map(Array.from({ length: 50 }, (_, i) => [`demo-token-${two(i + 1)}`, `user${two(i + 1)}`]));
const at = (game, milliseconds) => START + (game - 1) * 20_000 + milliseconds;
const [STRAIGHT, ASKEW] = ["0", "0.5"].map((angle) => Array(300).fill(angle));

let now = START - 5000;
/** Time moves only when the script moves it, which also wakes the calls that the limiter holds. */
const held = new Set();
const clock = {
  now: () => now,
  wall: () => now,
  sleepUntil: (time, signal) =>
    time <= now
      ? Promise.resolve()
      : new Promise((wake) => (signal ? signal.addEventListener("abort", wake) : held.add({ time, wake }))),
};
function moveTo(time) {
  now = time;
  for (const call of [...held].filter((each) => each.time <= now)) held.delete(call) && call.wake();
}

let arena;
let server;
beforeAll(async () => {
  arena = openArena({ players, clock, rivals: 0, games: 29, seed: 1, countdown: 5000 });
  server = await listen(arena.handle, 0);
});
afterAll(() => Promise.all([server.close(), arena.close()]));

function expand(value) {
  if (value?.times !== undefined) return Array(value.times).fill(value.repeat);
  if (value?.first !== undefined && "then" in value) return [value.first, ...expand(value.then)];
  return value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).map(([key, each]) => [key, expand(each)]))
    : value;
}

/** Where the official server crashes with a 500, the arena answers. */
const DIFFERENCES = new Map([
  [95, { status: 200, response: { game_id: 1, ranking: [] } }],
  ...[121, 123, 126, 127].map((index) => [index, { status: 404, response: { detail: "invalid game_id or user_id" } }]),
]);
const seen = new Set();

async function send(index) {
  const { name, method, path, body } = exchanges[index];
  const type = /: Content-Type (\S+)/.exec(name)?.[1] ?? "application/json";
  const text = typeof body === "string" ? body : JSON.stringify(expand(body));
  const post = { body: Buffer.from(text), headers: name.includes("no Content-Type") ? {} : { "content-type": type } };
  const reply = await fetch(`http://127.0.0.1:${server.port}${path}`, {
    method,
    redirect: "manual",
    ...(method === "POST" && post),
  });
  const answer = await reply.text();
  return { status: reply.status, response: answer && JSON.parse(answer) };
}

/** `loosen` replaces what depends on players or moments that the recording does not show. */
function check(index, actual, loosen = (response) => response) {
  seen.add(index);
  const recorded = { ...exchanges[index], ...DIFFERENCES.get(index) };
  const expected = loosen(expand(recorded.response));
  const { response } = actual;
  if (expected.result?.first)
    response.result = { length: response.result.length, first: response.result[0], last: response.result.at(-1) };
  expect(actual, `${index}: ${recorded.name}`).toEqual({ status: recorded.status, response: expected });
}

/** Each goes as if it were the first of its user on its route. */
async function play(...indices) {
  for (const index of indices) {
    const reply = send(index);
    const release = setInterval(() => {
      for (const call of held) held.delete(call) && call.wake();
    }, 1);
    check(index, await reply.finally(() => clearInterval(release)));
  }
}

async function hold(index) {
  const before = held.size;
  const reply = send(index);
  await expect.poll(() => held.size).toBe(before + 1);
  return { reply };
}

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
const submit = (user, plan) =>
  expect(arena.contest.submitPlan(`user${two(user)}`, arena.contest.advance(now).id, plan, now)).toBeDefined();

/** Starts a game with the required targets that the recording had. */
function start(game, index) {
  moveTo(at(game, 0));
  arena.contest.advance(now).required = exchanges[index].response.required;
}

/** A state, at the moment that its own time left gives. */
async function playState(index) {
  const { game_id, plan_time } = exchanges[index].response;
  moveTo(at(game_id, 18_000 - plan_time));
  await play(index);
}

function placeAll(index) {
  const game = arena.contest.advance(now);
  game.optional.splice(0, Infinity, ...exchanges[index].response.optional);
}

/** The rankings of the later games came from submissions that were not recorded. */
const withSomeRanking = (response) => ({
  ...response,
  ranking: expect.arrayContaining([{ rank: 1, user_id: "user01", point: expect.stringMatching(/^\d+$/) }]),
});

test("before the first game", async () => {
  await play(...range(0, 3), 17, 18, ...range(41, 45), ...range(73, 89));
  await play(91, 92, 101, 102, ...range(109, 111), 121, 122, 131, 132);
  await fetch(`http://127.0.0.1:${server.port}${exchanges[93].path}`);
  const [first, second] = [await hold(93), await hold(94)];
  moveTo(now + 1000);
  check(93, await first.reply);
  check(94, await second.reply);
});

test("game 1, which nobody plays", async () => {
  start(1, 4);
  await playState(4);
  await play(...range(19, 27), ...range(46, 61));
  await playState(5);
  moveTo(at(1, 18_500));
  await play(6, 28, 62, 63, 95, 103, 112, 123);
});

test("game 2, in which all twelve tie", async () => {
  moveTo(at(2, 0));
  arena.contest.advance(now).required = exchanges[113].response.state.required;
  for (const [i, { user_id }] of exchanges[124].response.ranking.entries()) {
    moveTo(at(2, 1032 + i));
    if (user_id === "user12") await play(64);
    else submit(user_id.slice(4), ASKEW);
  }
  moveTo(at(2, 18_500));
  await play(96, 104, 105, 113, 114, 124, 125);
});

test("game 3, with optional targets and held calls", async () => {
  start(3, 7);
  await playState(7);
  await playState(8);
  await play(29, 30);
  await playState(9);
  await play(...range(31, 37), 97, 106, 126);
  moveTo(at(3, 3003));
  await play(65, 115);

  moveTo(at(3, 7500));
  await fetch(`http://127.0.0.1:${server.port}/api/optional/demo-token-06/99`, {
    method: "POST",
    body: Buffer.from('{"x":6,"y":6}'),
  });
  const lateOptional = await hold(38);
  moveTo(at(3, 8201));
  await play(10, 39);
  moveTo(at(3, 8600));
  for (const call of held) call.wake();
  check(38, await lateOptional.reply);

  moveTo(at(3, 9002));
  await play(66, 116, 117, 118, 127);
  moveTo(at(3, 10_002));
  await play(67);
  for (const [time, plan] of [
    [11_003, ASKEW],
    [12_006, STRAIGHT],
  ]) {
    moveTo(at(3, time));
    submit(14, plan);
  }
  const sendPlan = (user) =>
    fetch(`http://127.0.0.1:${server.port}/api/plan/demo-token-${user}/3`, {
      method: "POST",
      body: Buffer.from(JSON.stringify(ASKEW)),
    });
  await sendPlan(15);
  const [winner, loser] = [await hold(68), await hold(69)];
  moveTo(now + 1000);
  check(68, await winner.reply);
  check(69, await loser.reply);

  moveTo(at(3, 17_200));
  await sendPlan(13);
  const latePlan = await hold(70);
  moveTo(at(3, 18_200));
  check(70, await latePlan.reply);

  moveTo(at(3, 19_500));
  await play(11, 107, 119, 120);
  const top = (response) => ({ ...response, ranking: expect.arrayContaining(response.ranking.slice(0, 3)) });
  moveTo(at(3, 19_600));
  for (const index of [128, 129, 130]) check(index, await send(index), top);
  check(98, await send(98), (response) => ({
    ...response,
    ranking: expect.arrayContaining(response.ranking.slice(0, 1)),
  }));
});

test("the later games, and the end", async () => {
  start(4, 12);
  placeAll(12);
  submit(1, ASKEW);
  await playState(12);
  start(5, 13);
  placeAll(13);
  await playState(13);
  moveTo(at(5, 18_500));
  await play(108);
  check(99, await send(99), withSomeRanking);
  start(6, 14);
  await playState(14);

  // The official server takes a millisecond to fix the optional targets. The arena takes none.
  start(25, 15);
  moveTo(at(25, 8001));
  check(15, await send(15), (response) => ({ ...response, is_set_optional: true }));

  start(29, 16);
  moveTo(at(31, 0));
  await play(16, 40, 71, 72, 90);
  check(100, await send(100), withSomeRanking);
  expect(range(0, 132).filter((index) => !seen.has(index))).toEqual([]);
});

test("the OpenAPI document is valid, and the recorded exchanges keep to it", async () => {
  const document = await (await fetch(`http://127.0.0.1:${server.port}/api/openapi.json`)).json();
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  const ajv = new Ajv({ strict: false });
  const conforms = ({ content }, value) => ajv.validate(content["application/json"].schema, value) || ajv.errorsText();
  /** A long list of steps is recorded by its ends. */
  const restore = (response) =>
    response.result?.first ? { ...response, result: [response.result.first, response.result.last] } : response;

  const covered = new Set();
  for (const { name, method, path, body, status, response } of exchanges) {
    const template = Object.keys(document.paths).find((each) =>
      new RegExp(`^${each.replace(/{\w+}/g, "[^/]+")}$`).test(path),
    );
    const operation = document.paths[template]?.[method.toLowerCase()];
    // The arena has none of the official server's crashes.
    if (!operation || status === 500) continue;
    expect(conforms(operation.responses[status], restore(expand(response))), name).toBe(true);
    if (status === 200) covered.add(operation.operationId);
    if (status === 200 && operation.requestBody) expect(conforms(operation.requestBody, expand(body)), name).toBe(true);
    if (status === 422 && body?.constructor === Object && !name.includes("Content-Type") && !/\/\D\w*$/.test(path))
      expect(conforms(operation.requestBody, expand(body)), name).not.toBe(true);
  }
  expect(covered.size).toBe(8);
});
