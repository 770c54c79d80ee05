// A file that leaves something open is refused, or read with a warning. A choice then settles the matter without one.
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

async function read(content, { encoding, isUpload, ...choices } = {}) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const { games } = await readHistory({ name: "f", bytes: Buffer.from(content), encoding, isUpload, choices, warn });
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
  ["text-below-table.md", ["ann", "bob"]],
  ["merged-cells.xlsx", ["ann", "007", "007", "山田"]],
])("%s is read without a warning", async (name, names) => {
  expect(await read(fixture(name))).toMatchObject({ names, warnings: [] });
});

test.each([
  ["a header that is repeated", `${HEADER}\n1,1,ann,9\n${HEADER}\n1,2,bob,8`],
  ["a code fence around it", `\`\`\`csv\n${HEADER}\n1,1,ann,9\n1,2,bob,8\n\`\`\``],
  ["a note on a line of its own", `${HEADER},note\n1,1,ann,9\n,,,,lunch\n1,2,bob,8`],
  ["a legacy encoding only in a note", Buffer.from(`${HEADER},note\n1,1,ann,9,café\n1,2,bob,8`, "latin1")],
  ["two Markdown tables", `${MARKDOWN}|1|1|ann|**9**|\n\n## Day 2\n\n${MARKDOWN}|2|1|bob|8|`],
  ["Markdown rows that lack an outer pipe", `${MARKDOWN}1 | 1 | ann | 9 |\n| 1 | 2 | bob | 8`],
  ["outer pipes on one Markdown row only", "game|rank|user|score\n-|-|-|-\n|1|1|ann|9|\n1|2|bob|8"],
  ["an empty first Markdown cell", "note|game|rank|user|score\n-|-|-|-|-\n |1|1|ann|9\nlate|1|2|bob|8"],
  ["a remark in an HTML comment", `${MARKDOWN}|1|1|ann|9|\n<!-- after\nlunch -->\n|1|2|bob|8|`],
  ["a shared rank", `${HEADER}\n1,1,ann,9\n1,1,bob,9`],
  ["only some of the players", `${HEADER}\n1,7,ann,90\n1,31,bob,80`],
  ["every TSV cell in quotes", '"game_id"\t"rank"\t"user_id"\t"score"\n1\t1\t"ann"\t9\n1\t2\t"bob"\t8'],
  ["an empty JSON item", '[{"game":1,"rank":1,"user":"ann","score":9},{},{"game":1,"rank":2,"user":"bob","score":8}]'],
])("a table with %s is read without a warning", async (_, content) => {
  expect(await read(content)).toMatchObject({ names: ["ann", "bob"], warnings: [] });
});

test.each([
  ["formula-not-calculated.xlsx", "f, line 2: score is a formula with no stored result"],
  ["stray-quote-bom.csv", "f, line 2: a quote runs on to line 4"],
  ["ditto-name-first.tsv", "f, line 2: a quote runs on to line 3"],
  ["repeated-key.json", 'f, line 2: an object has the key "game_id" twice'],
  ["nul-names.json", 'f, item 1: user_id "a\\u0000b" has a NUL character'],
  ["half-an-emoji.json", 'f, item 1: user_id "team\\ud83d" has half of a character'],
  ["empty-rows.csv.gz", "f: it is compressed with gzip"],
])("%s is refused", async (name, message) => {
  await expect(read(fixture(name))).rejects.toThrow(message);
});

test.each([
  ["a quote runs on to line 3", `${HEADER}\n1,1,",9\n1,2,",8`],
  ["a quote runs on to line 3", `${HEADER},note\n1,1,ann,9,"\n１,２,bob,８,"`],
  ["line 3: score is missing", `${MARKDOWN}|1|1|ann|`],
  ["row 1 is out of order", editPart("inline-with-value.xlsx", '<row r="2"', '<row r="1"')],
  ["line 1: this line looks like a row, but stands above the header", `1,1,ann,9\n${HEADER}\n1,2,bob,8`],
  ["has more than one field for user_id", '[{"game":1,"rank":1,"user":"a","player":"b","score":9}]'],
  ["has a NUL character", editPart("inline-with-value.xlsx", "<t>ann", "<t>a_x0000_")],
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
  ["export-edited.csv", ["007", "bob"], "--apostrophes keep", { apostrophes: "keep" }, ["'007", "bob"]],
  ["apostrophe-typed.csv", ["99", "bob"], "--apostrophes keep", { apostrophes: "keep" }, ["'99", "bob"]],
  [
    "legacy-code-page.csv",
    ["JosŽ", "AndrŽ"],
    "guessed to be windows-1252",
    { encoding: "macintosh" },
    ["José", "André"],
  ],
  [
    "markdown-markup.md",
    ["ann", "u_kun", "u_kun", "ann"],
    "--markup keep",
    { markup: "keep" },
    ["**ann**", "`u_kun`", "u_kun", "ann"],
  ],
  ["lookalike-names.csv", ["ガク", "カ\u3099ク"], "--lookalikes merge", { lookalikes: "merge" }, ["ガク", "ガク"]],
  ["second-sheet.xlsx", ["ann", "bob"], '"Sheet" was read. "Day 2" may hold rows', { sheet: "Sheet" }, ["ann", "bob"]],
])("%s is read with a warning, which a choice settles", async (name, names, warning, choice, chosenNames) => {
  expect(await read(fixture(name))).toMatchObject({ names, warnings: [expect.stringContaining(warning)] });
  expect(await read(fixture(name), choice)).toMatchObject({ names: chosenNames, warnings: [] });
});

test.each([
  ['game_id\trank\tuser_id\tscore\n1\t1\t"ann"\t9', "ann", { quotes: "text" }, '"ann"'],
  ["game_id\trank\tuser_id\tscore\n1\t1\t'007\t9", "'007", { apostrophes: "remove" }, "007"],
  [`${MARKDOWN}|1|1|<u>O&#x27;a</u><br/>|9|`, "O'a", { markup: "keep" }, "<u>O&#x27;a</u><br/>"],
  [`${MARKDOWN}|1|1|ann <!-- us -->|9|`, "ann", { markup: "keep" }, "ann <!-- us -->"],
  [`${MARKDOWN}|1|1|__ann__|9|`, "__ann__", { markup: "remove" }, "ann"],
  [`${MARKDOWN}|1|1|[**a\\*b**](url) &amp; c|9|`, "a*b & c", { markup: "keep" }, "[**a*b**](url) &amp; c"],
])("%j is read as %s, and the warning names the choice %j", async (content, name, choice, chosenName) => {
  const flag = `--${Object.entries(choice)[0].join(" ")}`;
  expect(await read(content)).toMatchObject({ names: [name], warnings: [expect.stringContaining(flag)] });
  expect(await read(content, choice)).toMatchObject({ names: [chosenName], warnings: [] });
});

test.each([
  ["1,104,ann,1\n1,99,bob,2", "line 2: in game 1, rank 104 is more than the number of players"],
  ["1,2,bob,50\n1,1,ann,5", "line 2: in game 1, rank 2 has the score 50, but the better rank 1 has only 5"],
  ["1,1,ann,9\n1,1,bob,8\n2,1,ann,0\n2,2,bob,1", "both have rank 1. Ranks and scores disagree in 2 games"],
  ["1,1,bob,9\n1,2,Bob,8", 'line 3: "bob" and "Bob" look alike'],
  ...["**bob**", "b\u043eb", "“bob”", "<b>bob</b>&nbsp;", "\u001b[32mbob\u001b[0m"].map((name) => [
    `1,1,bob,9\n1,2,${name},8`,
    "look alike",
  ]),
  ...["#N/A", "#REF!", "#DIV/0!", "#NAME?", "#¡VALOR!", "Err:502", "#####"].map((name) => [
    `1,1,#1,9\n1,2,${name},8`,
    `line 3: "${name}" looks like a spreadsheet's error value, but was read as a player. If`,
  ]),
])("the rows %j get a warning", async (rows, warning) => {
  expect((await read(`${HEADER}\n${rows}`)).warnings).toEqual([expect.stringContaining(warning)]);
});

test.each(["See a | b", "|user|total|\n|-|-|\n|ann|5|", "1 2 bob 8"])(
  "%j below a Markdown table is ignored with a warning",
  async (text) => {
    const warnings = [expect.stringContaining("line 5: this line was ignored")];
    expect(await read(`${MARKDOWN}|1|1|ann|9|\n\n${text}`)).toMatchObject({ names: ["ann"], warnings });
  },
);

test("a choice settles a stray quote either way", async () => {
  expect((await read(fixture("ditto-name-first.tsv"), { quotes: "text" })).names).toEqual(["ann", "4ever", "cy"]);
  expect((await read(fixture("ditto-name-first.tsv"), { quotes: "csv" })).names).toEqual(["ann", "cy"]);
});

test("an upload's warnings name the form's fields", async () => {
  expect((await read(fixture("export-edited.csv"), { isUpload: true })).warnings[0]).toMatch(
    /set the field "Apostrophes" to "keep"$/,
  );
});

test("a formula's stored result is used with a warning if the workbook asks to be recalculated", async () => {
  const { games, warnings } = await read(editPart("formula-not-calculated.xlsx", "</f><v>0", "</f><v>9"));
  expect(games[0].results.map(({ score }) => score)).toEqual([9, 9]);
  expect(warnings).toEqual([expect.stringContaining("line 2: the stored results of formulas were used")]);
  const calculated = editPart("formula-not-calculated.xlsx", ' fullCalcOnLoad="1"', "", "xl/workbook.xml");
  expect((await read(calculated)).warnings).toEqual([]);
});

test("a formula's result of 0 is used with a warning if the workbook is calculated on request", async () => {
  const manual = editPart("formula-not-calculated.xlsx", 'fullCalcOnLoad="1"', 'calcMode="manual"', "xl/workbook.xml");
  expect(await read(manual)).toMatchObject({
    names: ["ann", "bob"],
    warnings: [expect.stringContaining("stored results")],
  });
});

test("of two sheets with the table, one must be named, and a sheet of notes needs no warning", async () => {
  const sheet = (name, player) => ({ sheet: name, data: [HEADER.split(","), [1, 1, player, 9]] });
  const twoDays = await writeWorkbook([sheet("Day 1", "ann"), sheet("Day 2", "bob")]).toBuffer();
  await expect(read(twoDays)).rejects.toThrow("add --sheet 'Day 1'");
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

test.each([
  ["one row", "<!-- |1|2|cy|8| -->", 4],
  ["several rows", "<!--\n|1|2|cy|8|\n|1|3|di|7|\n-->", 5],
  ["a whole table", `\n<!-- an old copy\n${MARKDOWN}|1|2|cy|8|\n-->`, 6],
])("an HTML comment around %s hides it, with a warning", async (_, comment, line) => {
  expect(await read(`${MARKDOWN}|1|1|ann|9|\n${comment}\n|2|1|bob|8|`)).toMatchObject({
    names: ["ann", "bob"],
    warnings: [expect.stringContaining(`line ${line}: this line was ignored, because it is inside an HTML comment`)],
  });
});

test("empty rows and empty cells do not count", async () => {
  expect((await read(gunzipSync(fixture("empty-rows.csv.gz")))).names).toEqual(["ann", "bob"]);
  const emptyRows = '<row r="3"><c r="A3"/></row>'.repeat(1_000_200);
  const formatted = editPart("inline-with-value.xlsx", "</sheetData>", `${emptyRows}</sheetData>`);
  expect((await read(formatted)).names).toEqual(["ann"]);
});

test("a workbook is read whose every row has a cell in the last column", async () => {
  expect((await read(fixture("far-column.xlsx"))).names).toHaveLength(43_000);
});

test.each([
  ["over the limit of 1000000 rows", () => `[${"{},".repeat(1_000_000)}{}]`],
  [
    "line 2: a row is over 65536 characters",
    () => editPart("inline-with-value.xlsx", "<t>ann", `<t>${"a".repeat(70_000)}`),
  ],
  ["nests deeper than 64 levels", () => editPart("inline-with-value.xlsx", "<sheetData>", "<a>".repeat(100))],
])("JSON and workbooks have limits too: %s", async (message, makeContent) => {
  await expect(read(makeContent())).rejects.toThrow(message);
});
