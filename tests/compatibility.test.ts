// The two promises of docs/contributing.md, held against what release 1 offered and stored.
import { copyFileSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import released from "../fixtures/release-1-surface.json";
import { json, output, stopAll } from "./support/processes";
import { scratch } from "./support/scratch";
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
