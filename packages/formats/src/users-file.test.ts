import { readFileSync } from "node:fs";
import { InputError } from "@slalom/runtime";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { readUsers } from ".";

const file = (content) => ({ name: "f", bytes: Buffer.from(content) });

describe("a users file", () => {
  test.each([
    "007\ta1\n太郎\tb2\n",
    "```\n007,a1\n太郎,b2\n```",
    "007,a1\r\n\r\n 太郎 , b2",
    'Teams\nToken;Note;User ID\na1;;007\n"b2";x;太郎',
    iconv.encode("007\ta1\n太郎\tb2", "utf-16"),
  ])("is read from %j", async (content) => {
    expect([...(await readUsers(file(content)))]).toEqual([
      ["a1", "007"],
      ["b2", "太郎"],
    ]);
  });

  test.each([
    ["a\ts3cret\nb\ts3cret", "f, line 2: its token is on an earlier line too"],
    ["a\tx\na\ts3cret", 'f, line 2: the user "a" is on an earlier line too'],
    ["a\tx\ns3cret", "f, line 2: a line takes a user id, a tab and a token"],
    ["a\tx\nb\ts3cret\tc", "f, line 2: it has 3 cells, and the table has 2 columns"],
    [
      "|user|token|\n|-|-|\n|a&#0;|s3cret|",
      "f, line 3: user_id has Markdown formatting: remove it, or put a backslash before each mark that belongs to the name",
    ],
  ])("%j is refused without showing a token", async (content, message) => {
    await expect(readUsers(file(content))).rejects.toThrow(new InputError(message));
  });
});

test("a users file's header never becomes a user", async () => {
  expect([...(await readUsers(file("Team name,Token\nann,tokenA1")))]).toEqual([["tokenA1", "ann"]]);
  await expect(readUsers(file("Squad,Token\nann,tokenA1"))).rejects.toThrow("the header has no column for user_id");
  expect([...(await readUsers(file("team,tokenA1")))]).toEqual([["tokenA1", "team"]]);
});

test("the header Participant,Password is understood", async () => {
  const users = await readUsers(file(readFileSync("fixtures/files/users-unknown-header.csv")));
  expect([...users.values()]).toEqual(["ann", "bob"]);
});

test.each(["Equipo,Clave", "equipo,clave", "who,secret key", "参加者,合言葉", "Column1,Column2", "0,1"])(
  "the unknown header %s is refused",
  async (header) => {
    await expect(readUsers(file(`${header}\nann,tokenA1`))).rejects.toThrow("its first line may be a header");
  },
);

test("a user above the header is not dropped, and tokens need no digits", async () => {
  await expect(readUsers(file("ann,tokenA1\nuser_id,token\nbob,tokenB2"))).rejects.toThrow("stands above the header");
  await expect(readUsers(file("tokenA1,ann\ntokenB2,bob"))).rejects.toThrow("its columns may be swapped");
  expect([...(await readUsers(file("ann,secret\nbob,hidden"))).values()]).toEqual(["ann", "bob"]);
});
