import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { readHistory, writeHistory } from ".";
import { readArchiveByLines } from "./read-archive";

const RELEASED = await readHistory({ name: "f", bytes: readFileSync("fixtures/first-release/archive.json") });
const write = (archive) => buffer(writeHistory({ archive: async () => archive }, "archive", "json"));

async function readInPieces(bytes) {
  const readChunks = () =>
    Array.from({ length: bytes.length / 999 + 1 }, (_, i) => bytes.subarray(999 * i, 999 * (i + 1)));
  const archive = await readArchiveByLines("f", () => Readable.from(readChunks(), { objectMode: false }));
  const games = [];
  for await (const game of archive.games) games.push(game);
  return { ...archive, games };
}

test("whatever a server can make the bot store comes back from an archive, read whole or in pieces", async () => {
  const player = "山\0\uFFFD\u2028".repeat(5000);
  const [game] = RELEASED.games;
  const archive = {
    contest: { ...RELEASED.contest, player, finalGameId: 720, isPractice: true },
    gaps: [{ firstGameId: 1, lastGameId: 2, players: [{ player: "", place: 0, points: "1" }] }],
    missedGames: [{ gameId: game.id, cause: "The server was down." }],
    games: [
      {
        ...game,
        targets: { ...game.targets, checkpoint_size: "0.5" },
        results: [{ player, rank: 2_000_000, score: 2_000_000 }],
        rivalPlans: [{ player, plan: Array(301).fill("12") }],
      },
    ],
  };
  const bytes = await write(archive);
  expect(await readHistory({ name: "f", bytes })).toEqual(archive);
  expect(await readInPieces(bytes)).toEqual(archive);
  expect(await readInPieces(Buffer.from(`\uFEFF${bytes.toString().replaceAll("\n", "\r\n")}`))).toEqual(archive);
});

test.each([
  ["it is cut short", (text) => text.slice(0, -3)],
  ["Duplicate key", (text) => text.replace('{"id":', '{"note":"a","id":')],
  ["it goes on after the end of the archive", (text) => text + text],
  ["is out of order, or there twice", (text) => text.replace(/^\{"id".*\n/m, "$&$&")],
])("a large archive is refused with: %s", async (message, damage) => {
  await expect(readInPieces(Buffer.from(damage((await write(RELEASED)).toString())))).rejects.toThrow(message);
});
