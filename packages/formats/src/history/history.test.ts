import { buffer } from "node:stream/consumers";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { readHistory, writeHistory } from ".";

const file = (content, encoding) => ({
  name: "f",
  bytes: typeof content === "string" ? Buffer.from(content) : content,
  encoding,
});
const HEADER = ["game_id", "rank", "user_id", "score"];
const ROWS = [
  [1, 1, "007", 12],
  [1, 2, "1e3", 0],
  [2, 1, "山田太郎", 104],
];
const table = (delimiter = "\t", rows = [HEADER, ...ROWS]) => rows.map((row) => row.join(delimiter)).join("\n");

async function rowsOf(content, encoding) {
  const { games } = await readHistory(file(content, encoding));
  return games.flatMap(({ id, results }) => results.map(({ rank, player, score }) => [id, rank, player, score]));
}

test.each([
  ["tabs", table()],
  ["commas and Windows line ends", table(",").replaceAll("\n", "\r\n")],
  ["semicolons and decimal commas", table(";").replace(";12", ";12,0")],
  ["whole numbers with a point", table(",").replace(",12", ",12.0")],
  ["a byte-order mark", `\uFEFF${table()}`],
  ["UTF-16", iconv.encode(table(), "utf-16")],
  ["cp932", iconv.encode(table(), "cp932")],
  [
    "quotes",
    table(
      ",",
      [HEADER, ...ROWS].map((row) => row.map((cell) => `"${cell}"`)),
    ),
  ],
  [
    "spaces around quotes",
    table(
      " , ",
      [HEADER, ...ROWS].map((row) => row.map((cell) => `"${cell}"`)),
    ),
  ],
  ["spaces and empty rows", table(" \t ").replaceAll("\n", "\n\t\t\t\n\n")],
  ["a title", `Results, final; all games\n\n${table()}`],
  ["Excel's separator line", `sep=;\n${table(";")}`],
  [
    "other headers and columns",
    table(",", [
      ["Score", "Note", "User ID", "RANK", "Game ID"],
      ...ROWS.map(([game, rank, user, score]) => [score, '"a, b"', user, rank, game]),
    ]),
  ],
  [
    "an empty first column",
    table(
      "\t",
      [HEADER, ...ROWS].map((row) => ["", ...row]),
    ),
  ],
])("a table with %s is the same table", async (_, content) => {
  expect(await rowsOf(content)).toEqual(ROWS);
});

test("a workbook is read from the sheet that has the table, with its rows' own numbers", async () => {
  const workbook = (rows) =>
    writeWorkbook([
      { sheet: "About", data: [["nothing"]] },
      { sheet: "Results", data: [["Title"], [null], HEADER, ...rows] },
    ]).toBuffer();
  expect(await rowsOf(await workbook(ROWS))).toEqual(ROWS);
  await expect(rowsOf(await workbook([[1, 0, "a", 1]]))).rejects.toThrow("f, line 4: rank is 0");
});

test.each([
  ["gbk", "磷亥从池磷"],
  ["cp1251", "Сергей"],
])("%s is not guessed at, and is read when named", async (encoding, name) => {
  const content = iconv.encode(table(",", [HEADER, [1, 1, name, 1]]), encoding);
  await expect(rowsOf(content)).rejects.toThrow("f, line 2: its encoding is in doubt");
  expect(await rowsOf(content, encoding)).toEqual([[1, 1, name, 1]]);
});

test("Western names are detected, and a name that could be either needs --encoding", async () => {
  const western = (name) => iconv.encode(table(",", [HEADER, [1, 1, name, 1]]), "windows-1252");
  expect(await rowsOf(western("José"))).toEqual([[1, 1, "José", 1]]);
  await expect(rowsOf(western("Zoéa"))).rejects.toThrow(/f, line 2: its encoding is in doubt.*"Zoéa"/);
  expect(await rowsOf(western("Zoéa"), "windows-1252")).toEqual([[1, 1, "Zoéa", 1]]);
  await expect(rowsOf(western("José"), "utf-8")).rejects.toThrow("f, line 2: it is not valid utf-8");
});

test.each([
  ["1\t3\t007\t5", 'f, line 5: "007" has a second row for game 1: the first is on line 2'],
  ["3\t0\ta\t5", "f, line 5: rank is 0, and must be at least 1"],
  ["3\t1\ta\t", "f, line 5: score is missing"],
  ["3\t1\ta", "f, line 5: score is missing"],
  ["3\t1\t\t5", "f, line 5: user_id is missing"],
  ["3\t1\ta\t12.5", 'f, line 5: score is "12.5", which is not a whole number'],
  ["3\t1\ta\t1,000", "could be a decimal or a thousands one"],
  ["300001\t1\ta\t5", "f, line 5: game_id is 300001, and must be at most 300000"],
  ["3\t1\ta\t5\t6", "f, line 5: it has 5 cells"],
  ['3\t1\t"a\t5\n4\t1\tb\t5', "f, line 5: a quote is never closed"],
])("the row %j gets its own message", async (row, message) => {
  await expect(rowsOf(`${table()}\n${row}`)).rejects.toThrow(message);
});

test.each([
  ["game_id,rank,user_id\n1,1,a", "f, line 1: the header has no column for score"],
  ["game_id,rank,rank,user_id,score\n1,1,1,a,1", "more than one column for rank"],
  [HEADER.join(), "a header but no results"],
  [`${HEADER}${"\n".repeat(1_000_200)}`, "over the limit of 1000000 rows"],
  ['{"format":"slalom-contest","version":3}', "from a newer release"],
  ['{"required":[]}', "not an archive"],
  [Buffer.from("PK\x03\x04 and no more"), "not an .xlsx workbook"],
])("%#: a file that is no table of results is refused", async (content, message) => {
  await expect(rowsOf(content)).rejects.toThrow(message);
});

/** Exports game 720, whose winner ends with the real winner's total. */
async function written(players, kind, format) {
  const results = players.map((player, i) => ({ gameId: 720, rank: i + 1, player, score: i }));
  const earlier = { player: players[0], points: `${407350714492478661n - 2n ** 53n}` };
  const source = { results: async () => ({ results, gaps: [{ firstGameId: 1, players: [earlier] }] }) };
  return (await buffer(writeHistory(source, kind, format))).toString();
}

test("any name comes back from CSV unchanged, and no cell starts a formula", async () => {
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
  );
  const names = fc.oneof(tricky, fc.string({ unit: "grapheme", minLength: 1 })).filter((name) => name === name.trim());
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(names, { minLength: 1 }), async (players) => {
      const csv = await written(players, "results", "csv");
      expect((await rowsOf(csv)).map((row) => row[2])).toEqual(players);
      for (const cell of parse(csv, { bom: true }).flat()) expect(cell).not.toMatch(/^[=+\-@]/);
    }),
    { numRuns: 300 },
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
