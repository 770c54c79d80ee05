import { evaluate } from "@slalom/sim";
import { expect, test } from "vitest";
import { Course } from "./course";
import { SearchState } from "./search-state";

const gate = { x: 0, y: 0, radius: 0.01, points: 1 };
const course = new Course({ required: [gate, gate], optional: [gate] });
const PLAN_LENGTH = 10;
const GAME = { radius: 0.01, required: [{ x: 0, y: 5 }], optional: [] };

/** A route with hits on the given gates at the given times. Its steps are not flown here. */
const makeRoute = (gates, times) => ({
  steps: new Float64Array(6 * 14),
  hits: times.map((time, index) => ({ gate: gates[index], time, forceX: 0, forceY: 0, dueForce: 0, tension: 0 })),
});

/** Two threads' states, whose messages are copied as between real threads. The evaluator gives every plan `score`. */
function connect(score = 3) {
  const inboxes = [[], []];
  return inboxes.map((inbox, index) => {
    const offers = [];
    const broadcast = (message) => inboxes[1 - index].push(structuredClone(message));
    const offer = (angles) => {
      offers.push(angles);
      return { score };
    };
    const task = { game: GAME, offer, peers: { index, broadcast, receive: () => inbox.shift() } };
    return { state: new SearchState(task, course, PLAN_LENGTH, { add: () => false }), offers, inbox };
  });
}

test("a thread learns another's best route, and neither offers it nor sends it back", () => {
  const [first, second] = connect();
  first.state.add(makeRoute([0, 1, 0], [2.5, 5.5, 8.5]));
  second.state.receive();
  expect(second.state.bestSteps).toEqual([3, 6, 9]);
  expect([first.offers.length, second.offers.length, first.inbox.length]).toEqual([1, 0, 0]);
});

test("a route that is no news is not sent", () => {
  const [first, second] = connect();
  first.state.add(makeRoute([0, 1, 0], [2.5, 5.5, 8.5]));
  first.state.add(makeRoute([0, 1, 0], [2.5, 5.6, 8.6]));
  expect(second.inbox).toHaveLength(1);
});

test("the best route is the best in the contest's order, which need not be the fastest", () => {
  const [{ state }] = connect();
  const fastest = makeRoute([0, 1, 0], [2.5, 5.5, 8.1]);
  const best = makeRoute([0, 1, 0], [2.5, 4.9, 8.9]);
  for (const route of [fastest, best]) state.add(route);
  expect(state.best).toBe(best);
  expect(state.listFastest(3)).toEqual([fastest]);
});

test("each size of last lap keeps its own fastest route", () => {
  const [{ state }] = connect();
  state.add(makeRoute([0, 2, 1], [2.5, 5.5, 8.7]));
  state.add(makeRoute([0, 1, 0], [2.5, 5.5, 8.5]));
  expect(state.listFastest(3).map((route) => course.countLastLap(route))).toEqual([1, 3]);
});

test("a route that ends too late scores its beginning, and is kept for the next try", () => {
  const [{ state }] = connect();
  state.add(makeRoute([0, 1, 0], [2.5, 5.5, 10.2]));
  expect(state.score).toBe(2);
  expect(state.listFastest(3)).toHaveLength(1);
});

test("a route that the evaluator scores lower is dropped", () => {
  const [first, second] = connect(2);
  first.state.add(makeRoute([0, 1, 0], [2.5, 5.5, 8.5]));
  expect([first.state.score, second.inbox.length]).toEqual([0, 0]);
});

test("one thread's refinement spares the others the same work", () => {
  const [first, second] = connect();
  const route = makeRoute([0, 1, 0], [2.5, 5.5, 8.5]);
  first.state.add(route);
  first.state.add(route, true);
  second.state.receive();
  expect(second.state.isRefined).toBe(true);
  expect(first.offers).toHaveLength(1);
});

test("a route that ends a lap by accident is kept, with the points that it really takes", () => {
  // Flying straight passes x = t² / 2. The route crosses the last required target at time 3, and means to do so at time 5.
  const at = (time) => ({ x: time ** 2 / 2, y: 0 });
  const game = { radius: 0.01, required: [at(2), at(3)], optional: [at(4)] };
  const task = { game, offer: (angles) => evaluate(game, angles), peers: { broadcast: () => {} } };
  const state = new SearchState(task, course, PLAN_LENGTH, { add: () => false });
  state.add(makeRoute([0, 2, 1, 2], [2, 4, 5, 6]));
  expect(state.best.hits.map(({ gate, time }) => [gate, time])).toEqual([
    [0, 2],
    [1, 3],
    [2, 4],
  ]);
});
