import { readFileSync } from "node:fs";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { readEnv } from ".";

const file = (content, warn) => ({ name: "f", bytes: Buffer.from(content), warn });

describe(".env", () => {
  test.each([
    "TOKEN=a-1",
    "# mine\r\nexport TOKEN = 'a-1' # here\r\n",
    '\uFEFFTOKEN="a-1"\nOTHER=1',
    iconv.encode("TOKEN=a-1\r\n", "utf-16"),
  ])("is read from %j", (content) => {
    expect(readEnv(file(content), ["TOKEN"])).toEqual({ TOKEN: "a-1" });
  });

  test.each([
    ['TOKEN="a=b#c"', "a=b#c"],
    ["TOKEN='C:\\new #1' # it's here", "C:\\new #1"],
    ["TOKEN=my file # mine", "my file"],
    ["# Пароль команды\nTOKEN=a", "a"],
  ])("%j keeps its whole value", (content, value) => {
    expect(readEnv(file(content), ["TOKEN"])).toEqual({ TOKEN: value });
  });

  test.each([
    "\nTOKEN=my s3cret#2",
    "\nTOKEN=#s3cret",
    '\nTOKEN="s3cret\\new"',
    "\nset TOKEN=s3cret",
    "\n$env:TOKEN='s3cret'",
    "\nTOKEN s3cret",
    "\nTOKEN=s3cret#1",
    "\nTOKEN=“s3cret”",
    "\nTOKEN=a\nTOKEN=s3cret",
    "\nsetx TOKEN s3cret",
    "\ndeclare -x TOKEN=s3cret",
    "\ntoken=s3cret",
    "\nＴＯＫＥＮ=s3cret",
    "\n\u200BTOKEN=s3cret",
    "\nOTHER=1 TOKEN=s3cret",
    "\nOTHER=1;TOKEN=s3cret",
    "\nTOKEN=s3cret npm_config=1",
    "\nexport TOKEN=s3cret;",
    '\nTOKEN="s3cret" OTHER="b"',
    '\n"TOKEN": "s3cret",',
    "\nTOKEN=$(cat s3cret)",
    "\nTOKEN=s3cret \\",
    "\nTOKEN=s3cret npm start",
    "\nTOKEN=s3cret // mine",
    "\nTOKEN=my\\ s3cret",
    "\nTOKEN=`cat s3cret`",
    "\nOTHER=1TOKEN=s3cret",
    '\nOTHER="1"TOKEN=s3cret',
  ])("%j is refused without showing it", (content) => {
    expect(() => readEnv(file(content), ["TOKEN"])).toThrow(/^f, line 2: TOKEN (?!.*s3cret)/);
  });
});

const NAMES = ["TOKEN", "SLALOM_PASSWORD"];

test("a file that is not Unicode is refused without showing a value", () => {
  const bytes = iconv.encode("\nTOKEN=s3cretПароль", "cp1251");
  expect(() => readEnv(file(bytes), NAMES)).toThrow(/^f, line 2: (?!.*s3cret).*save it as UTF-8/);
});

test("a batch file's assignment, and two assignments on one line, are refused", () => {
  expect(() => readEnv(file(readFileSync("fixtures/files/set-quoted.env")), NAMES)).toThrow(
    "SLALOM_PASSWORD must be written as NAME=value",
  );
  expect(() => readEnv(file(readFileSync("fixtures/files/shell-line.env")), NAMES)).toThrow(
    "f, line 1: TOKEN has more than a value",
  );
});

test.each([
  ["TOKEN=abcSLALOM_PASSWORD=s3cret", "TOKEN has more than a value"],
  ["TOKEN=abc,SLALOM_PASSWORD=s3cret", "TOKEN has more than a value"],
  ["TOKEN=abc\\nSLALOM_PASSWORD=s3cret", "TOKEN has more than a value"],
  ["SLALOM-PASSWORD=s3cret", "SLALOM_PASSWORD must be written as"],
  ["slalom password = s3cret", "SLALOM_PASSWORD must be written as"],
])("%s does not lose the password", (content, message) => {
  expect(() => readEnv(file(content), NAMES)).toThrow(message);
});

test("a line in UTF-8 that was appended to a file in UTF-16 is not lost", () => {
  const mixed = Buffer.concat([iconv.encode("TOKEN=a\r\n", "utf-16"), Buffer.from("SLALOM_PASSWORD=s3cret\r\n")]);
  expect(() => readEnv(file(mixed), NAMES)).toThrow("f: it mixes UTF-16 with another encoding");
});

test("comments and other programs' variables are ignored, and a misspelt setting is reported", () => {
  const warnings = [];
  const text =
    "# TOKEN=a\nREM TOKEN\nGITHUB_TOKEN=b\nURL=https://a.example/?token=c\nCOPY=$TOKEN\nSLALOM_PASWORD=s3cret";
  expect(
    readEnv(
      file(text, (message) => warnings.push(message)),
      NAMES,
    ),
  ).toEqual({});
  expect(warnings).toEqual(["f, line 6: SLALOM_PASWORD is ignored: it is not a setting of this file"]);
});

test("whatever words stand before an assignment, the setting is read or the file is refused", () => {
  const word = fc.constantFrom("export", "set", "env", "sudo", "-", "A=1", "A='b'", "&&", "cd x;", "$", "'", '"');
  fc.assert(
    fc.property(fc.array(word, { maxLength: 3 }), (words) => {
      let outcome;
      try {
        outcome = readEnv(file([...words, "TOKEN=abc"].join(" ")), NAMES).TOKEN;
      } catch (error) {
        outcome = error.name;
      }
      expect(["abc", "InputError"]).toContain(outcome);
    }),
  );
});
