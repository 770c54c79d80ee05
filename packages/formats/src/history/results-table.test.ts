// What surrounds a table is left out, what is ambiguous is refused, and what looks wrong gets a warning.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { readHistory } from ".";

const HEADER = "game_id,rank,user_id,score";
const MARKDOWN = "|game_id|rank|user_id|score|\n|-|-|-|-|\n";
const fixture = (name) => readFileSync(`fixtures/files/${name}`);

async function read(content, options = {}) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const { games } = await readHistory({ name: "f", bytes: Buffer.from(content), ...options, warn });
  const results = games.flatMap((game) => game.results);
  return { names: results.map(({ player }) => player), warnings, games };
}

function editPart(name, from, to, path = "xl/worksheets/sheet1.xml") {
  const parts = unzipSync(fixture(name));
  return zipSync(
    { ...parts, [path]: Buffer.from(Buffer.from(parts[path]).toString().replaceAll(from, to)) },
    { level: 0 },
  );
}

test.each([
  ["inline-with-value.xlsx", ["ann"]],
  ["multiline-note.csv", ["ann", "bob"]],
  ["merged-cells.xlsx", ["ann", "007", "007", "山田"]],
])("%s is read without a warning", async (name, names) => {
  expect(await read(fixture(name))).toMatchObject({ names, warnings: [] });
});

test.each([
  ["a header that is repeated", `${HEADER}\n1,1,ann,9\n${HEADER}\n1,2,bob,8`],
  ["a code fence around it", `\`\`\`csv\n${HEADER}\n1,1,ann,9\n1,2,bob,8\n\`\`\``],
  ["a note on a line of its own", `${HEADER},note\n1,1,ann,9\n,,,,lunch\n1,2,bob,8`],
  ["two Markdown tables", `${MARKDOWN}|1|1|ann|9|\n\n${MARKDOWN}|2|1|bob|8|`],
  ["Markdown rows that lack an outer pipe", `${MARKDOWN}1 | 1 | ann | 9 |\n| 1 | 2 | bob | 8`],
  ["outer pipes on one Markdown row only", "game|rank|user|score\n-|-|-|-\n|1|1|ann|9|\n1|2|bob|8"],
  ["a shared rank", `${HEADER}\n1,1,ann,9\n1,1,bob,9`],
  ["only some of the players", `${HEADER}\n1,7,ann,90\n1,31,bob,80`],
  ["every TSV cell in quotes", '"game_id"\t"rank"\t"user_id"\t"score"\n1\t1\t"ann"\t9\n1\t2\t"bob"\t8'],
  ["an empty JSON item", '[{"game":1,"rank":1,"user":"ann","score":9},{},{"game":1,"rank":2,"user":"bob","score":8}]'],
])("a table with %s is read without a warning", async (_, content) => {
  expect(await read(content)).toMatchObject({ names: ["ann", "bob"], warnings: [] });
});

test.each([
  ["formula-not-calculated.xlsx", "f, line 2: score is a formula with no stored result"],
  ["stray-quote-bom.csv", "f, line 2: a quote runs on to line 3"],
  ["ditto-name-first.tsv", "f, line 2: a quote runs on to line 3"],
  ["repeated-key.json", "f, line 2: it is not valid JSON: Duplicate key"],
  ["nul-names.json", 'f, item 1: user_id "a\\u0000b" has a NUL'],
  ["half-an-emoji.json", 'f, item 1: user_id "team\\ud83d" has a NUL or half of a character'],
  ["export-edited.csv", `f, line 2: the apostrophe of "'007" may or may not be part of the name`],
  ["apostrophe-typed.csv", `f, line 2: the apostrophe of "'99" may or may not be part of the name`],
  ["legacy-code-page.csv", "--encoding shift_jis"],
  ["markdown-markup.md", "f, line 3: user_id has Markdown formatting"],
  ["second-sheet.xlsx", 'the sheets "Sheet" and "Day 2" may both hold rows'],
  ["empty-rows.csv.gz", "f: it is compressed with gzip"],
])("%s is refused", async (name, message) => {
  await expect(read(fixture(name))).rejects.toThrow(message);
});

test.each([
  ["a quote runs on to line 3", `${HEADER}\n1,1,",9\n1,2,",8`],
  ["a quote runs on to line 3", `${HEADER},note\n1,1,ann,9,"\n１,２,bob,８,"`],
  ["line 2: a quote is not closed", `${HEADER}\n1,1,"Big" Bob,9`],
  ["line 4: it has an HTML comment", `${MARKDOWN}|1|1|ann|9|\n<!--\n|1|2|cy|8|\n-->`],
  ["it is not text in utf-8", `${HEADER}\n1,1,\x1B$B;3ED\x1B(B,9`],
  ["line 3: score is missing", `${MARKDOWN}|1|1|ann|`],
  ["it has row 1 twice", editPart("inline-with-value.xlsx", '<row r="2"', '<row r="1"')],
  ["line 1: this line looks like a row, but stands above the header", `1,1,ann,9\n${HEADER}\n1,2,bob,8`],
  ["has more than one field for user_id", '[{"game":1,"rank":1,"user":"a","player":"b","score":9}]'],
  ["has a NUL", editPart("inline-with-value.xlsx", "<t>ann", "<t>a_x0000_")],
  [
    "user_id is a formula with no stored result",
    editPart("inline-with-value.xlsx", /t="inlineStr">(<v>ann<\/v>)?<is><t>ann.*?<\/c>/g, 't="str"><f>Z1</f></c>'),
  ],
  ["refers to a text that is missing", editPart("merged-cells.xlsx", "<v>6</v>", "<v>60</v>")],
  ["line 3: game_id is missing", editPart("merged-cells.xlsx", '<mergeCell ref="A2:A3"/>', "")],
])("a file is refused with: %s", async (message, content) => {
  await expect(read(content)).rejects.toThrow(message);
});

test.each([
  fixture("footer-line.csv"),
  fixture("total-row.csv"),
  fixture("text-below-table.md"),
  ...[
    "Total,3,,17",
    ",,合計,17",
    "Summe,,,17",
    ",,,17",
    "Thanks, all, of you",
    "(2 rows)",
    "Made by us on 2024 12 01",
  ].map((footer) => `${HEADER}\n1,1,ann,9\n1,2,bob,8\n${footer}`),
  "user,game,rank,score\nann,1,1,9\nbob,1,2,8\nTotal,,,17",
])("a footer or a total is left out with a warning (%#)", async (content) => {
  expect(await read(content)).toMatchObject({ names: ["ann", "bob"], warnings: [expect.stringContaining("left out")] });
});

test("a workbook's total is left out, though its formula has no result", async () => {
  const rows = [HEADER.split(","), [1, 1, "ann", 9], ["Total", null, null, { type: "Formula", value: "SUM(D2)" }]];
  const warnings = [expect.stringContaining("line 3")];
  expect(await read(await writeWorkbook(rows).toBuffer())).toMatchObject({ names: ["ann"], warnings });
});

test.each(["1", "1,3", "1,3,cy", "x,3,cy,7", ",3,cy,7", ",,cy,7", "1,,,7", "1;3;cy;7", "1 3 cy 7", "a,b,c,d"])(
  "the broken last row %j is not taken for a footer",
  async (row) => {
    await expect(read(`${HEADER}\n1,1,ann,9\n${row}`)).rejects.toThrow("f, line 3: ");
  },
);

test.each(["<u>ann</u>", "O&#x27;a", "[ann](url)", "~~ann~~"])("the Markdown name %s is refused", async (name) => {
  await expect(read(`${MARKDOWN}|1|1|${name}|9|`)).rejects.toThrow("line 3: user_id has Markdown formatting");
});

test("a Markdown name keeps its underscores and its escaped marks", async () => {
  expect((await read(`${MARKDOWN}|1|1|__ann__|9|\n|1|2|\\*b\\*|8|`)).names).toEqual(["__ann__", "*b*"]);
});

test.each([
  ["1,104,ann,1\n1,99,bob,2", "the ranks contradict the scores in game 1."],
  ["1,2,bob,50\n1,1,ann,5", "the ranks contradict the scores in game 1."],
  ["1,1,ann,9\n1,1,bob,8\n2,1,ann,0\n2,2,bob,1", "in game 1 and 1 more"],
  ...["Bob", "ｂｏｂ", "b\u200Bob"].map((name) => [`1,1,bob,9\n1,2,${name},8`, `f: "${name}" looks like "bob"`]),
  ...["#N/A", "#REF!", "#DIV/0!", "#NAME?", "#¡VALOR!", "Err:502", "#####", "Total"].map((name) => [
    `1,1,#1,9\n1,2,${name},8`,
    `f: "${name}" looks like a spreadsheet's error or total`,
  ]),
])("the rows %j get a warning", async (rows, warning) => {
  expect((await read(`${HEADER}\n${rows}`)).warnings).toEqual([expect.stringContaining(warning)]);
});

test("a formula's stored result is used, unless the workbook says that it may be out of date", async () => {
  const withSetting = (text) => editPart("formula-not-calculated.xlsx", 'fullCalcOnLoad="1"', text, "xl/workbook.xml");
  expect(await read(withSetting(""))).toMatchObject({ names: ["ann", "bob"], warnings: [] });
  await expect(read(withSetting('calcMode="manual"'))).rejects.toThrow("line 2: score is a formula");
});

test("of two sheets with the table, one must be named, and a sheet of notes needs no warning", async () => {
  const sheet = (name, player) => ({ sheet: name, data: [HEADER.split(","), [1, 1, player, 9]] });
  const twoDays = await writeWorkbook([sheet("Day 1", "ann"), sheet("Day 2", "bob")]).toBuffer();
  await expect(read(twoDays)).rejects.toThrow("choose one with --sheet");
  await expect(read(twoDays, { sheet: "Day 3" })).rejects.toThrow('no sheet named "Day 3", only "Day 1", "Day 2"');
  expect(await read(twoDays, { sheet: "Day 2" })).toMatchObject({ names: ["bob"], warnings: [] });
  const withNotes = await writeWorkbook([{ sheet: "About", data: [["Thanks"]] }, sheet("Day 1", "ann")]).toBuffer();
  expect(await read(withNotes)).toMatchObject({ names: ["ann"], warnings: [] });
});

test("wherever stray quotes fall, no row is lost in silence", async () => {
  const cells = [1, 2, 3, 4].map((rank) => ["1", `${rank}`, `p${rank}`, "9", "ok"]);
  const strayQuote = fc.tuple(fc.nat(3), fc.nat(4), fc.constantFrom('"$', '$"', '"'));
  await fc.assert(
    fc.asyncProperty(fc.array(strayQuote, { minLength: 1, maxLength: 3 }), async (quotes) => {
      const rows = structuredClone(cells);
      for (const [row, column, form] of quotes) rows[row][column] = form.replace("$", rows[row][column]);
      const outcome = await read([`${HEADER},note`, ...rows].join("\n")).catch((error) => error);
      expect(outcome.name === "InputError" || outcome.warnings.length > 0 || outcome.names.length === 4).toBe(true);
    }),
    { numRuns: 400 },
  );
});

test("empty rows and empty cells do not count", async () => {
  expect((await read(gunzipSync(fixture("empty-rows.csv.gz")))).names).toEqual(["ann", "bob"]);
  const emptyRows = `<row><c/></row>${"<row/>".repeat(1_000_200)}`;
  const formatted = editPart("inline-with-value.xlsx", "</sheetData>", `${emptyRows}</sheetData>`);
  expect((await read(formatted)).names).toEqual(["ann"]);
});

test("a workbook is read whose every row has a cell in the last column", async () => {
  expect((await read(fixture("far-column.xlsx"))).names).toHaveLength(43_000);
});

test.each([
  ["over the limit of 1000000 rows", () => `[${"{},".repeat(1_000_000)}{}]`],
  ["user_id is over 1000 characters", () => editPart("inline-with-value.xlsx", "<t>ann", `<t>${"a".repeat(70_000)}`)],
  ["nests deeper than 64 levels", () => editPart("inline-with-value.xlsx", "<sheetData>", "<a>".repeat(100))],
])("JSON and workbooks have limits too: %s", async (message, makeContent) => {
  await expect(read(makeContent())).rejects.toThrow(message);
});
