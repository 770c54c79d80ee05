// The two promises of docs/contributing.md, held against what release 1 offered and stored.
import { chmodSync, copyFileSync, readdirSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { json, output, slalom, startWeb, stopAll } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { afterAll, expect, test } from "vitest";
import released from "../fixtures/release-1-surface.json";
import { readSurface } from "./support/surface";

afterAll(stopAll);

test("every command, flag, JSON field, export and route of release 1 is still there", async () => {
  const surface = await readSurface();
  const lost = Object.entries(released).flatMap(([name, items]) =>
    items.split(" ").flatMap((item) => (surface[name]?.includes(item) ? [] : [`${name}: ${item}`])),
  );
  expect(lost).toEqual([]);
});

test("what release 1 stored still opens, whole", async () => {
  const file = scratch("slalom.db");
  copyFileSync("fixtures/first-release/slalom.db", file);
  const archive = JSON.parse(readFileSync("fixtures/first-release/archive.json"));
  expect((await json(["export", "archive", "--db", file])).games).toMatchObject(archive.games);
  expect(await json(["runs", "--json", "--db", file])).toMatchObject([{ kind: "compare", played: 2 }]);

  const fresh = ["--db", scratch("fresh.db")];
  await output(["import", resolve("fixtures/first-release/archive.json"), ...fresh]);
  expect(await json(["export", "archive", ...fresh])).toMatchObject({
    version: 1,
    contest: archive.contest,
    games: archive.games,
  });
  expect(await json(["standings", "--json", "--db", file])).toEqual(await json(["standings", "--json", ...fresh]));
});

test("a read-only database of release 1 is read, by commands and the dashboard, and stays as it is", async () => {
  const file = scratch("backup.db");
  copyFileSync("fixtures/first-release/slalom.db", file);
  chmodSync(file, 0o444);
  expect((await json(["standings", "--json", "--db", file])).ranking).not.toEqual([]);
  const { url } = await startWeb(file);
  expect(await (await fetch(url)).text()).toContain("rival-");
  const upload = await fetch(`${url}/api/import`, { method: "POST", body: "game_id,rank,user_id,score\n1,1,a,9" });
  expect((await upload.json()).error).toContain("readonly");
  expect((await slalom(["contests", "rename", 1, "new", "--db", file])).stderr).toContain("is read-only");
  expect(readFileSync(file).equals(readFileSync("fixtures/first-release/slalom.db"))).toBe(true);
  expect(readdirSync(dirname(file))).toEqual(["backup.db"]);
});
