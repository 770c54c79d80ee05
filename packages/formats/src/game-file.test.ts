import { readFileSync } from "node:fs";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { readEnv, readGame, readGames, readPlan, readSeed, readUsers } from ".";
import { writeGame } from "./write-game";

const file = (content, encoding) => ({
  name: "f",
  bytes: typeof content === "string" ? Buffer.from(content) : content,
  encoding,
});
const GAME = {
  checkpoint_size: "0.01",
  required: [
    { x: "2", y: "0" },
    { x: "0.1", y: "-0.1" },
  ],
  optional: [{ x: "4.5", y: "0" }],
};
const PLAN = ["0", "1.5", "-3"];
const TEXT = "0.01 2 1 3\n2 0\n0.1 -0.1\n4.5 0\n0\n1.5\n-3\n";
const asNumbers = (value) => JSON.stringify(value).replace(/"(-?[\d.]+)"/g, "$1");

describe("a game", () => {
  test.each([
    ["a state", JSON.stringify({ game_id: 3, ...GAME })],
    ["numbers", asNumbers(GAME)],
    ["a result", JSON.stringify({ state: GAME, plan: PLAN })],
    ["plain text", TEXT],
    ["plain text with no angles", writeGame(GAME, "text")],
    ["what Slalom writes", writeGame(GAME, "json", { seed: 7 })],
    ["plain text with old line ends", TEXT.replaceAll("\n", " \r")],
    ["a byte-order mark", `\uFEFF${JSON.stringify(GAME)}`],
    ["UTF-16", iconv.encode(JSON.stringify(GAME), "utf-16")],
  ])("is read from %s", (_, content) => {
    expect(readGame(file(content), "contest")).toEqual(GAME);
  });

  test.each([
    ["utf-16be", TEXT],
    ["cp932", JSON.stringify({ ...GAME, note: "表" })],
  ])("in %s is read only when the encoding is named", (encoding, text) => {
    const bytes = iconv.encode(text, encoding);
    expect(() => readGame(file(bytes), "contest")).toThrow("--encoding shift_jis");
    expect(readGame(file(bytes, encoding), "contest")).toEqual(GAME);
  });

  test("may have a seed and a name that another tool wrote", () => {
    expect(readSeed(file(JSON.stringify({ ...GAME, name: 3, seed: 7 })))).toBe(7);
    expect(readGames(file(JSON.stringify({ ...GAME, seed: 2 ** 40 })))).toEqual([{ targets: GAME }]);
  });

  test("keeps the name and the seed that it was written with", () => {
    const labels = { name: "a", family: "wide", seed: 2 ** 31 - 1 };
    expect(readGames(file(writeGame(GAME, "json", { ...labels, par: null })))).toEqual([{ ...labels, targets: GAME }]);
  });

  test.each(
    [
      ["", "f: it is empty"],
      ['{\n"required": [],\n', "f, line 3: it is not valid JSON"],
      [JSON.stringify({ ...GAME, optional: undefined }), "optional is missing"],
      [
        JSON.stringify({ ...GAME, optional: [{ x: "10", y: "0" }] }, null, 1),
        "f: optional[0].x is 10, which is outside the field",
      ],
      [JSON.stringify({ ...GAME, checkpoint_size: 0.2 }), "checkpoint_size must be above 0"],
      [JSON.stringify({ ...GAME, required: Array(11).fill(GAME.required[0]) }), "more than 10 targets"],
      [TEXT.replace("4.5", "4,5"), 'f: optional[0].x is "4,5"'],
      [`${TEXT}7`, "announce 6 coordinates and 3 angles, but 10 numbers follow"],
      ["0.01 2 1 3\n2 0", "but 2 numbers follow"],
      ["[".repeat(100_000), "it nests too deeply"],
      [Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 0, 1, 2, 3, 4]), "f, line 1: it is not text in utf-8"],
    ].map(([content, message]) => [message, content]),
  )("is refused with: %s", (message, content) => {
    expect(() => readGame(file(content), "contest")).toThrow(message);
  });

  test("may leave the field only for eval", () => {
    expect(readGame(file(TEXT.replace("4.5", "50")), "eval").optional).toEqual([{ x: "50", y: "0" }]);
  });

  test("comes in lists too", () => {
    const list = JSON.stringify([{ name: "a", par: 9, state: GAME }, GAME]);
    expect(readGames(file(list))).toEqual([{ name: "a", par: 9, targets: GAME }, { targets: GAME }]);
    expect(readGames(file(JSON.stringify({ name: null, family: "", par: null, ...GAME })))).toEqual([
      { targets: GAME },
    ]);
    expect(() => readGames(file(list.replace("0.01", "x")))).toThrow("f, game 1: checkpoint_size");
  });
});

describe("a plan", () => {
  test.each([
    JSON.stringify(PLAN),
    asNumbers(PLAN),
    " 0\r\n\r\n1.5 \r\n-3",
    '"0"\n"1.5"\n"-3"',
    JSON.stringify({ ...GAME, plan: PLAN }),
    TEXT,
  ])("is read from %j", (content) => {
    expect(readPlan(file(content))).toEqual(PLAN);
  });

  test.each(
    [
      ["[0,\nNaN]", "f, line 2: it is not valid JSON: Array item expected but got 'N'"],
      ['["0",\n"NaN"]', 'f: plan[1] is "NaN"'],
      ["[0, null]", "[1] is not a finite number"],
      ["[1e999]", "[0] is not a finite number"],
      ["0\nnan", 'f, line 2: angle 2 is "nan"'],
      ["0.5\n1.5 2.5", 'f, line 2: angle 2 is "1.5 2.5"'],
      ["0\n".repeat(301), "f, line 301: it has more than 300 angles"],
      [JSON.stringify(GAME), "plan is missing"],
      [readFileSync("fixtures/files/plan-header.csv"), 'f, line 1: angle 1 is "angle"'],
      ["step angle\n1 0.5\n2 0.5", 'f, line 1: angle 1 is "step angle"'],
      ['{"plan":[1],\n"pl\\u0061n":[2]}', "f, line 2: it is not valid JSON: Duplicate key 'plan'"],
    ].map(([content, message]) => [message, content]),
  )("is refused with: %s", (message, content) => {
    expect(() => readPlan(file(content))).toThrow(message);
  });

  test("keeps every digit", () => {
    fc.assert(
      fc.property(
        fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 1, maxLength: 300 }),
        (angles) => {
          for (const content of [JSON.stringify(angles), angles.join("\n")])
            expect(readPlan(file(content))).toEqual(angles.map(String));
        },
      ),
    );
  });
});

test.each([
  ["// mine\n[1, 2]", /f, line 1: .* comments/],
  ["\n```json\n[1, 2]\n```", /f, line 2: .* code fences/],
  ["[1,\n2,\n]", /f, line 3: .* comma after a last item/],
  ["[1, 2]\n[3, 4]\n", /it holds 2 plans/],
  ["['1']", /f, line 1: .* single quotes/],
  ["[1,\n2 /* two */]", /f, line 2: .* comments/],
])("the plan %j is refused for what it is", (content, message) => {
  expect(() => readPlan(file(content))).toThrow(message);
});

test("no bytes make a reader fail with anything but a one-line InputError", async () => {
  const damaged = fc
    .tuple(fc.constantFrom(TEXT, JSON.stringify({ ...GAME, plan: PLAN })), fc.nat(60), fc.string())
    .map(([text, at, junk]) => text.slice(0, at) + junk + text.slice(at + 1));
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.uint8Array(), fc.json(), damaged), async (content) => {
      for (const read of [
        (each) => readGame(each, "contest"),
        readGames,
        readPlan,
        readUsers,
        (each) => readEnv(each, ["A"]),
      ]) {
        const error = await (async () => void (await read(file(content))))().catch((thrown) => thrown);
        if (error) expect(error).toMatchObject({ name: "InputError", message: expect.stringMatching(/^f[:,][^\n]+$/) });
      }
    }),
    { numRuns: 250 },
  );
});
