import { buffer } from "node:stream/consumers";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { readHistory, writeHistory } from ".";

async function namesIn(content) {
  const { games } = await readHistory({ name: "f", bytes: Buffer.from(content) });
  return games.flatMap(({ results }) => results.map(({ player }) => player));
}

/** Exports game 720, whose winner ends with the real winner's total. */
async function written(players, kind, format) {
  const results = players.map((player, i) => ({ gameId: 720, rank: i + 1, player, score: i }));
  const earlier = { player: players[0], points: `${407350714492478661n - 2n ** 53n}` };
  const source = { results: async () => ({ results, gaps: [{ firstGameId: 1, players: [earlier] }] }) };
  const bytes = await buffer(writeHistory(source, kind, format));
  return format === "xlsx" ? bytes : bytes.toString();
}

test("any name comes back from CSV, JSON and a workbook unchanged, and no cell starts a formula", async () => {
  const tricky = fc.constantFrom(
    "=1+1",
    "+a",
    "-2",
    "@x",
    "'=a",
    "''-b",
    "'plain",
    "007",
    "1e3",
    "a;=b",
    'say "hi"',
    '"q"',
    "a\nb",
    "山田",
    "'-'",
    "_x0041_",
    "a\u001bb",
    "Mar-1",
    "constructor",
    "__proto__",
    "a\uFFFDb",
  );
  const names = fc.oneof(tricky, fc.string({ unit: "grapheme", minLength: 1 })).filter((name) => name === name.trim());
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(names, { minLength: 60, maxLength: 100 }), async (players) => {
      const csv = await written(players, "results", "csv");
      for (const format of ["csv", "json", "xlsx"])
        expect(await namesIn(await written(players, "results", format))).toEqual(players);
      for (const cell of parse(csv, { bom: true }).flat()) expect(cell).not.toMatch(/^[=+\-@]/);
    }),
    { numRuns: 8 },
  );
});

test("CSV has a byte-order mark, and totals keep all 18 digits", async () => {
  expect(await written(["山田"], "points", "csv")).toBe(
    "\uFEFFgame_id,user_id,rank,points,total,total_rounded\r\n720,山田,1,'9007199254740992,'407350714492478661,407350714492479000\r\n",
  );
  expect(JSON.parse(await written(["=a"], "points", "json"))).toEqual([
    { game_id: 720, user_id: "=a", rank: 1, points: "9007199254740992", total: "407350714492478661" },
  ]);
});

test("names that a spreadsheet would take for dates or numbers get an apostrophe, which comes off again", async () => {
  const altered = ["3月1日", "Mar-1", "１２３", "(5)", "$5", "1 pm", "R6.3.1", "#N/A"];
  const plain = ["user0001", "rival-2", "march", "e", "山田2"];
  const csv = await written([...altered, ...plain], "results", "csv");
  expect(parse(csv, { from: 2 }).map((row) => row[2])).toEqual([...altered.map((name) => `'${name}`), ...plain]);
  expect(await namesIn(csv)).toEqual([...altered, ...plain]);
});

test("rank points are plain numbers up to 15 digits", async () => {
  const source = { results: async () => ({ results: [{ gameId: 31, rank: 1, player: "a", score: 1 }], gaps: [] }) };
  expect((await buffer(writeHistory(source, "points", "csv"))).toString()).toContain(
    "31,a,1,2147483648,2147483648,2147483648",
  );
});

test("a workbook holds a name such as constructor without the escape that LibreOffice shows as text", async () => {
  const parts = unzipSync(await written(["constructor", "a\uFFFD"], "results", "xlsx"));
  expect(Buffer.concat(Object.values(parts)).toString()).not.toMatch(/_x[\da-f]{4}_|<f>/i);
});
