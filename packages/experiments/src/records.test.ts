import { evaluate } from "@slalom/sim";
import { isSafe } from "@slalom/solver";
import { openExperiments } from "@slalom/testing/experiments";
import { expect, test } from "vitest";
import { summariseAgainstRecords } from "./record-summary";
import { compareWithRecords, Records, readOffers, readRunOffers } from "./records";
import { SUITES } from "./suites";

const builtIn = new Records();
const GAMES = Object.values(SUITES).flat();
const { name, game } = SUITES.standard[0];
const { plan } = builtIn.find(name);
const makeFile = (text, encoding) => ({ name: "plans.json", bytes: Buffer.from(text, encoding) });

test("every record is legal and safe, scores what its line says, and reaches par", () => {
  for (const [i, { name, score, par }] of builtIn.list().entries()) {
    if (score === null && par === null) continue;
    const record = builtIn.find(name);
    expect([name, record.score, isSafe(GAMES[i].game, record), score >= par]).toEqual([name, score, true, true]);
  }
});

test("only a strictly better plan replaces a record, and the file keeps it exactly", () => {
  const records = new Records([]);
  const worse = plan.map((angle, step) => (step < 200 ? angle : 0));
  const kinds = [worse, plan, plan, worse].map(
    (each, i) => records.offer({ name, plan: each, method: `try ${i}` }).kind,
  );
  expect(kinds).toEqual(["kept", "kept", "not better", "not better"]);
  const reread = Records.parse({ name: "records.json", bytes: Buffer.from(records.format()) });
  expect([reread.find(name).plan, reread.list()[0].method]).toEqual([plan, "try 1"]);
});

test("illegal and unsafe plans, and unknown games, are refused", () => {
  const offer = (entry) => new Records([]).offer({ name, plan, method: "test", ...entry });
  expect(offer({ name: "elsewhere" }).text).toContain("no built-in game");
  expect(offer({ plan: plan.slice(1) }).text).toContain("299 angles");
  expect(offer({ plan: plan.with(0, Number.NaN) }).text).toContain("an angle");

  // Bisection finds a plan that only just keeps its score.
  const turn = (by) => plan.with(0, plan[0] + by);
  const scoreSteps = (each) =>
    evaluate(game, each)
      .steps.map(({ score }) => score)
      .join();
  let kept = 0;
  for (let step = 0.5; step > 1e-13; step /= 2) if (scoreSteps(turn(kept + step)) === scoreSteps(plan)) kept += step;
  expect(offer({ plan: turn(kept) }).text).toContain("safety margin");
});

test("a file of plans takes numbers or strings, and its faults are named", () => {
  const parse = (entries, method) => readOffers(makeFile(JSON.stringify(entries)), method);
  expect(parse([{ name: ` ${name} `, plan: [1, "0.5"] }], "mine")).toEqual([{ name, plan: [1, 0.5], method: "mine" }]);
  expect(() => parse([{ name, plan: [] }])).toThrow("entry 1 has no method");
  expect(() => parse([{ name, plan: [""], method: "m" }])).toThrow('plans.json: [0].plan[0] is ""');
  expect(() => readOffers(makeFile("["))).toThrow("plans.json, line 1: it is not valid JSON");
  expect(() => readOffers(makeFile('[{"name":"a","plan":[],"name":"b"}]'))).toThrow("Duplicate key 'name'");
  expect(readOffers(makeFile('\uFEFF[{"name":"a","plan":[1]}]', "utf16le"), "m")).toEqual([
    { name: "a", plan: [1], method: "m" },
  ]);
});

test("a records file keeps a line whose game is unknown", () => {
  expect(new Records([{ name: "elsewhere", score: 1, method: "m", plan: "" }]).format()).toContain("elsewhere");
});

test("a run's plans become records, which the same run then reaches, with a time", async () => {
  const { db, run } = openExperiments();
  const bench = await run({ kind: "bench", sides: ["stop-and-go"], games: "hard" });
  expect(compareWithRecords(bench).milestones[0]).toEqual({ lastPoints: 0, games: 0, share: 0, medianMs: null });
  const records = new Records([]);
  expect(compareWithRecords(bench, records)).toBeNull();
  for (const offer of await readRunOffers(db, [bench.id])) records.offer(offer);
  expect(compareWithRecords(bench, records)).toMatchObject({
    games: 7,
    beaten: [],
    milestones: Array(4).fill({ share: 1, medianMs: expect.any(Number) }),
  });
  expect(records.list().find(({ suite }) => suite === "hard").method).toMatch(
    /^stop-and-go:seconds=60,threads=1, build /,
  );
});

test("a milestone counts plans that equal or beat the record that far back, from the first plan that did", () => {
  const steps = Array.from({ length: 40 }, (_, i) => 10 + 5 * i);
  const lateAt = (back) => steps.with(-back, steps.at(-back) + 1);
  const play = (name, ...plans) => {
    const improvements = plans.map((each, i) => ({
      ms: 100 * (i + 1),
      score: each.length,
      lastSteps: each.slice(-30),
    }));
    const trial = { score: plans.at(-1).length, pointSteps: plans.at(-1), measurement: { improvements } };
    return { name, trial, record: { score: 40, pointSteps: steps } };
  };
  const summarise = (row) => summariseAgainstRecords([row]).milestones.map(({ medianMs }) => medianMs);
  expect(summarise(play("g", steps.slice(1), lateAt(1), lateAt(10), lateAt(30), lateAt(31)))).toEqual([
    200, 300, 400, 500,
  ]);
  const rows = [
    play("short", steps.slice(1)),
    play("late", lateAt(2)),
    play("earlier", lateAt(2).with(-1, 204)),
    play("more", [...steps, 300]),
  ];
  const { milestones, beaten } = summariseAgainstRecords(rows);
  expect([milestones.map(({ share }) => share), beaten]).toEqual([
    [0.75, 0.75, 0.5, 0.5],
    ["earlier", "more"],
  ]);
});
