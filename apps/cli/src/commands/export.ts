import { extname } from "node:path";
import { Argument, type Command, Option } from "@commander-js/extra-typings";
import {
  type Contest,
  contestSource,
  type Database,
  findGame,
  findLastRevealedId,
  planOf,
  resolveContest,
} from "@slalom/db";
import { EXPORT_FORMATS, EXPORT_KINDS, writeHistory } from "@slalom/formats/history";
import { InputError, MAX_GAME_ID, PLAN_LENGTH } from "@slalom/sim";
import { contestOption, dbOption, integerIn } from "../options/shared";
import { save } from "../output/save";
import { readDatabase } from "../with-database";

export function register(program: Command): void {
  program
    .command("export")
    .description(
      "write a contest's results, standings or rank points, the whole of it as an archive, or one game or plan",
    )
    .addArgument(new Argument("[what]").choices([...EXPORT_KINDS, "game", "plan"] as const).default("results" as const))
    .addOption(
      new Option("--format <format>", "for results, standings and points (default: by --out, or csv)").choices(
        EXPORT_FORMATS,
      ),
    )
    .option("-o, --out <file>", "where to write (default: standard output)")
    .option("--force", "replace the file if it exists")
    .option("--game <id>", "for game and plan (default: the latest with all its targets)", integerIn(1, MAX_GAME_ID))
    .option("--player <user id>", "whose plan (default: ours)")
    .addOption(contestOption)
    .addOption(dbOption)
    .action(async (what, { out, force, game, player, ...options }) => {
      const isOneGame = what === "game" || what === "plan";
      if (!isOneGame && (game ?? player) !== undefined)
        throw new InputError("--game and --player go with `export game` and `export plan`");
      const ending = extname(out ?? "")
        .slice(1)
        .toLowerCase();
      const format = options.format ?? EXPORT_FORMATS.find((each) => each === ending) ?? "csv";
      if ((isOneGame || what === "archive") && (options.format === "csv" || format === "xlsx"))
        throw new InputError(`\`export ${what}\` writes only JSON`);
      if (["xls", "ods", "tsv"].includes(ending) || (ending === "xlsx" && format !== "xlsx"))
        throw new InputError(`export would write ${format.toUpperCase()}, so ${out} would be misnamed`);
      if (format === "xlsx" && (out ?? "-") === "-" && process.stdout.isTTY)
        throw new InputError("a workbook cannot be shown in a terminal: add --out FILE.xlsx");

      await readDatabase(options.db, async (db) => {
        const contest = await resolveContest(db, options.contest);
        const pieces = isOneGame
          ? [await writeOneGame(db, contest, what, game, player)]
          : writeHistory(contestSource(db, contest), what, format);
        await save(pieces, out, force ?? false);
      });
    });
}

async function writeOneGame(
  db: Database,
  contest: Contest,
  what: "game" | "plan",
  gameId?: number,
  player = contest.player,
): Promise<string> {
  const game = await findGame(db, contest.id, gameId ?? (await findLastRevealedId(db, contest.id)));
  if (!game) throw new InputError(`contest ${contest.id} has no game${gameId ? ` ${gameId}` : ""}`);
  const content =
    what === "plan"
      ? planOf(game, player, contest.player)
      : game.isRevealed && { game_id: game.id, ...game.targets, plan_length: PLAN_LENGTH };
  if (content) return `${JSON.stringify(content)}\n`;
  throw new InputError(
    `game ${game.id} of contest ${contest.id} is stored without ${what === "plan" ? `a plan of ${player ?? "ours"}` : "all its targets"}`,
  );
}
