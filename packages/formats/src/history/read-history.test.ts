import { readFileSync } from "node:fs";
import { unzipSync, zipSync } from "fflate";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { readHistory } from ".";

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

async function readRows(content, encoding) {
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
  [
    "Markdown's rules",
    table(
      " | ",
      [HEADER, [":--", "--:", "---", "-"], ...ROWS].map((row) => ["", ...row, ""]),
    ),
  ],
  [
    "the JSON of an export",
    JSON.stringify(ROWS.map((row) => Object.fromEntries(HEADER.map((name, i) => [name, row[i]])))),
  ],
  ["a note over two lines", `${HEADER},note\n${ROWS.map((row) => `${row},"so,\nthen, a, b, c"`).join("\n")}`],
  ["a banner, and Ctrl-Z at the end", `${"/".repeat(80)}\n${table()}\x1A`],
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
  expect(await readRows(content)).toEqual(ROWS);
});

test("a workbook is read from the sheet that has the table, with its rows' own numbers", async () => {
  const workbook = (rows) =>
    writeWorkbook([
      { sheet: "About", data: [["nothing"]] },
      { sheet: "Results", data: [["Title"], [null], HEADER, ...rows] },
    ]).toBuffer();
  expect(await readRows(await workbook(ROWS))).toEqual(ROWS);
  await expect(readRows(await workbook([[1, 0, "a", 1]]))).rejects.toThrow("f, line 4: rank is 0");
});

const namesIn = async (content) => (await readRows(content)).map((row) => row[2]);
const fixture = (name) => readFileSync(`fixtures/files/${name}`);
const sheetWith = (cells) => writeWorkbook([HEADER, cells]).toBuffer();

test.each(
  [
    ['game_id, rank, score, user_id, note\n1, 1, 9, "Lee, Ann"\n1, 2, 8, bob, late', ["Lee, Ann", "bob"]],
    ['game_id, rank, user_id, score\n1, 1, "Lee, Ann" , 9\n1, 2, "a, ""b""", 8', ["Lee, Ann", 'a, "b"']],
    [`${HEADER}\n1,1,'tis,9\n1,2,Bob "Big",9`, ["'tis", 'Bob "Big"']],
    [`| ${HEADER.join(" | ")} |\n|---|---|---|---|\n| 1 | 1 | "a\\|b | 9 |`, ['"a|b']],
    [fixture("zero-padded-id.xlsx"), ["007", "bob"]],
    [fixture("chart-sheet.xlsx"), ["ann", "bob"]],
  ].map(([content, names]) => [names, content]),
)("the names %j come as they were typed", async (names, content) => {
  expect(await namesIn(content)).toEqual(names);
});

test.each([
  [[1, 1, { value: new Date(0), format: "m/d" }, 9], "user_id is a date"],
  [[1, 1, true, 9], "user_id is a truth value"],
  [[1, 1, 1.2345678901234568e18, 9], "user_id is a number that may not be what was typed"],
  [[1, 1, "ann", { type: "Formula", value: "1+1" }], "score is a formula with no stored result"],
])("a workbook's cell that has lost what was typed is refused: %j", async (cells, message) => {
  await expect(readRows(await sheetWith(cells))).rejects.toThrow(`f, line 2: ${message}`);
});

test("an error in a cell, and a damaged sheet, are named as that", async () => {
  const edited = async (from, to) => {
    const parts = unzipSync(await sheetWith([1, 1, "ann", 77]));
    const path = "xl/worksheets/sheet1.xml";
    return zipSync({ ...parts, [path]: Buffer.from(Buffer.from(parts[path]).toString().replace(from, to)) });
  };
  await expect(readRows(await edited(/<c r="D2".*?77/, '<c r="D2" t="e"><v>#N/A'))).rejects.toThrow(
    "line 2: score has the error #N/A",
  );
  await expect(readRows(await edited("</sheetData>", ""))).rejects.toThrow("the workbook is damaged");
});

test("the limit on a row counts characters", async () => {
  const withNote = (length) => `${HEADER},note\n1,1,ann,9,${"山".repeat(length)}`;
  expect(await namesIn(withNote(60_000))).toEqual(["ann"]);
  await expect(readRows(withNote(66_000))).rejects.toThrow("line 2: a line is over 65536 characters");
});

test.each([
  ["gbk", "磷亥从池磷"],
  ["cp1251", "Сергей"],
  ["shift_jis", "山田太郎"],
  ["cp932", "髙橋"],
  ["windows-1252", "José’s"],
  ["macintosh", "José"],
])("%s is not guessed at, and is read when named", async (encoding, name) => {
  const content = iconv.encode(table(",", [HEADER, [1, 1, name, 1]]), encoding);
  await expect(readRows(content)).rejects.toThrow(/^f, line 2: .*--encoding shift_jis/);
  expect(await readRows(content, encoding)).toEqual([[1, 1, name, 1]]);
});

test.each([" ", "\u00A0", "\u202F", "'"])("thousands may be separated by %j", async (space) => {
  const content = `${HEADER.join(";")}\n1${space}200;1;ann;1${space}000,0`;
  expect(await readRows(content)).toEqual([[1200, 1, "ann", 1000]]);
  await expect(readRows(content.replace("200", "20"))).rejects.toThrow("which is not a whole number");
});

test("a workbook's cell with no address follows the cell before it, even an empty one", async () => {
  expect((await readRows(fixture("cells-without-address.xlsx"))).map((row) => row[3])).toEqual([130, 120]);
});

test("whichever bit of a workbook is flipped, it is read rightly or refused", async () => {
  await expect(readRows(fixture("one-bit-flipped.xlsx"))).rejects.toThrow("the workbook is damaged");
  const whole = zipSync(unzipSync(await sheetWith([1, 1, "ann", 130])), { level: 0 });
  const start = Buffer.from(whole).indexOf("<sheetData>");
  const name = Buffer.from(whole).indexOf(">ann<") + 1;
  for (const at of [name, ...Array.from({ length: 60 }, (_, i) => start + 7 * i)]) {
    const outcome = await readRows(whole.with(at, whole[at] ^ 1)).catch((error) => error.name);
    expect(["InputError", [[1, 1, "ann", 130]]]).toContainEqual(outcome);
  }
});

test.each([
  ["1\t3\t007\t5", 'f: "007" has a second row for game 1'],
  ["3\t0\ta\t5", "f, line 5: rank is 0, and must be from 1 to 1000000"],
  ["3\t1\ta\t", "f, line 5: score is missing"],
  ["3\t1\ta", "f, line 5: score is missing"],
  ["3\t1\t\t5", "f, line 5: user_id is missing"],
  ["3\t1\ta\t12.5", 'f, line 5: score is "12.5", which is not a whole number'],
  ["3\t1\ta\t1,000", "could be a decimal or a thousands one"],
  ["300001\t1\ta\t5", "f, line 5: game_id is 300001, and must be from 1 to 300000"],
  ["3\t1\ta\t5\t6", "f, line 5: it has 5 cells"],
  ['3\t1\t"a\t5\n4\t1\tb\t5', "f, line 5: a quote is not closed"],
])("the row %j gets its own message", async (row, message) => {
  await expect(readRows(`${table()}\n${row}`)).rejects.toThrow(message);
});

test.each(
  [
    [readFileSync("fixtures/first-release/slalom.db"), "it is a database"],
    ["game_id,rank,user_id\n1,1,a", "f, line 1: the header has no column for score"],
    ["game_id,rank,rank,user_id,score\n1,1,1,a,1", "more than one column for rank"],
    [HEADER.join(), "it has no results"],
    [`${HEADER}${"\n1,1,a,1".repeat(1_000_200)}`, "over the limit of 1000000 rows"],
    ['{"format":"slalom-contest","version":4}', "from a newer release"],
    ['{"required":[]}', "not an archive"],
    [`${HEADER},note\n1,1,ann,9,"\n1,2,bob,8,"\n1,3,cy,7,`, "f, line 2: a quote runs on to line 3"],
    [`${HEADER}\n1,1,"ann,9\n1,2,bob",8`, "f, line 2: a quote runs on to line 3"],
    [fixture("table.ods"), "no .xlsx workbook: save the table as .xlsx or CSV"],
    ['```json\n[{"game_id":1}]\n```', "JSON has no comments, code fences"],
    ['[{"game_id":1,"rank":1,"user_id":"ann"}]', "f, item 1: score is missing"],
    [Buffer.from("PK\x03\x04 and no more"), "the workbook is damaged or cut short"],
  ].map(([content, message]) => [message, content]),
)("a file is refused with: %s", async (message, content) => {
  await expect(readRows(content)).rejects.toThrow(message);
});
