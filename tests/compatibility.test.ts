// The two promises of docs/contributing.md, held against what each release offered and stored.
import { chmodSync, copyFileSync, readdirSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { slalom, startWeb } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { expect, test } from "vitest";
import firstSurface from "../fixtures/release-1-surface.json";
import secondSurface from "../fixtures/second-release/surface.json";
import { json, output } from "./support/in-process";
import { readSurface } from "./support/surface";

const RELEASES = [
  { version: "0.1.0", folder: "fixtures/first-release", surface: firstSurface },
  { version: "0.2.0", folder: "fixtures/second-release", surface: secondSurface },
];
let currentSurface;

test.each(RELEASES)("every command, flag, JSON field, export and route of $version is still there", async (release) => {
  currentSurface ??= await readSurface();
  const lost = Object.entries(release.surface).flatMap(([name, items]) =>
    items.split(" ").flatMap((item) => (!item || currentSurface[name]?.includes(item) ? [] : [`${name}: ${item}`])),
  );
  expect(lost).toEqual([]);
});

test.each(RELEASES)("what $version stored still opens, whole", async ({ folder }) => {
  const file = scratch("slalom.db");
  copyFileSync(`${folder}/slalom.db`, file);
  const archive = JSON.parse(readFileSync(`${folder}/archive.json`));
  expect((await json(["export", "archive", "--db", file])).games).toMatchObject(archive.games);
  expect(await json(["runs", "--json", "--db", file])).toMatchObject([{ kind: "compare", played: 2 }]);

  const fresh = ["--db", scratch("fresh.db")];
  await output(["import", resolve(folder, "archive.json"), ...fresh]);
  expect(await json(["export", "archive", ...fresh])).toMatchObject({
    version: archive.version,
    contest: archive.contest,
    games: archive.games,
  });
  expect(await json(["standings", "--json", "--db", file])).toEqual(await json(["standings", "--json", ...fresh]));
});

test.each(RELEASES)(
  "commands and the dashboard read a read-only database of $version, and leave it as it is",
  async ({ folder }) => {
    const file = scratch("backup.db");
    copyFileSync(`${folder}/slalom.db`, file);
    chmodSync(file, 0o444);
    expect((await json(["standings", "--json", "--db", file])).ranking).not.toEqual([]);
    const { url } = await startWeb(file);
    expect(await (await fetch(url)).text()).toContain("rival-");
    const upload = await fetch(`${url}/api/import`, { method: "POST", body: "game_id,rank,user_id,score\n1,1,a,9" });
    expect((await upload.json()).error).toContain("readonly");
    expect((await slalom(["contests", "rename", 1, "new", "--db", file])).stderr).toContain("is read-only");
    expect(readFileSync(file).equals(readFileSync(`${folder}/slalom.db`))).toBe(true);
    expect(readdirSync(dirname(file))).toEqual(["backup.db"]);
  },
);
