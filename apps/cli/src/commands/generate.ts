import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command, Option } from "@commander-js/extra-typings";
import { type Database, getRun, getRunGame, type RunGame } from "@slalom/db";
import { chooseGames, loadGames, usesContest } from "@slalom/experiments/games";
import { describeFileError } from "@slalom/formats";
import { GAME_FORMATS, writeGame } from "@slalom/formats/write-game";
import { formatCommand, InputError, quoteForShell } from "@slalom/runtime";
import { addGameOptions, parseRunId } from "../options/experiment";
import { dbOption, forceOption } from "../options/shared";
import { log, printTable } from "../output/terminal";
import { expandHome } from "../settings";
import { readDatabase } from "../with-database";

const DEFAULT_GAMES = "24";
const CHOOSING_FLAGS = ["games", "family", "contest", "lost", "last", "seed"];
const EXTENSIONS = { json: "json", text: "txt" };
const FORMAT_HELP = "the server's JSON, for a cmd: program, or the organisers' text, for a text: program";

export const command = new Command("generate")
  .description(`write games to a folder, one file each: ${DEFAULT_GAMES} generated ones, or those that flags choose`)
  .argument("[names...]", "write only the games with these names, as a report gives them")
  .option("-o, --out <folder>", "the folder to write to", "games")
  .addOption(new Option("--format <format>", FORMAT_HELP).choices(GAME_FORMATS).default(GAME_FORMATS[0]))
  .addOption(forceOption)
  .addOption(new Option("--run <id>", "take a stored run's games").argParser(parseRunId).conflicts(CHOOSING_FLAGS))
  .addOption(dbOption);

addGameOptions(command).action(async (names, { out, format, force, run, db: dbFile, ...source }) => {
  const all =
    run || usesContest(source)
      ? await readDatabase(dbFile, (db) => (run ? readRunGames(db, run) : chooseGames(db, source, DEFAULT_GAMES)))
      : await loadGames({ ...source, games: source.games ?? DEFAULT_GAMES });
  const unknown = names.find((name) => !all.some((game) => game.name === name));
  if (unknown) throw new InputError(`no game is named ${unknown}: add the --run of the report that names it`);

  const folder = expandHome(out);
  const files = new Map<string, RunGame>();
  for (const game of all.filter(({ name }) => names.length === 0 || names.includes(name))) {
    // A games file may give any text as a name, and the same name twice.
    const stem = game.name.replace(/[^\p{L}\p{N}_-]/gu, "_").slice(0, 60);
    let path = join(folder, `${stem}.${EXTENSIONS[format]}`);
    for (let copy = 2; files.has(path); copy++) path = join(folder, `${stem}.${copy}.${EXTENSIONS[format]}`);
    if (!force && existsSync(path)) throw new InputError(`${path} already exists: add --force to replace it`);
    files.set(path, game);
  }
  try {
    mkdirSync(folder, { recursive: true });
    for (const [path, { name, family, par, seed, targets }] of files)
      writeFileSync(path, writeGame(targets, format, { name, family, par, seed }));
  } catch (error) {
    throw new InputError(`cannot write to ${folder}: ${describeFileError(error)}`);
  }
  const rows = Array.from(files, ([path, { seed }]) => [path, seed] as const);
  printTable(["file", ">seed"], rows);
  for (const [path, seed] of rows.slice(0, 1))
    log(`To play a game again: ${formatCommand(`solve ${quoteForShell(path)} --seed ${seed} --planner PLANNER`)}`);
});

async function readRunGames(db: Database, runId: number): Promise<RunGame[]> {
  return Promise.all((await getRun(db, runId)).games.map(({ index }) => getRunGame(db, runId, index)));
}
