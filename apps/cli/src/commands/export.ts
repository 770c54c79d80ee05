import { Argument, type Command } from "@commander-js/extra-typings";
import {
  type Contest,
  type Database,
  findCountedPlan,
  findGame,
  findLastRevealedId,
  makeContestSource,
  resolveContest,
} from "@slalom/db";
import { EXPORT_KINDS, writeHistory } from "@slalom/formats/history";
import { InputError, MAX_GAME_ID, PLAN_LENGTH } from "@slalom/sim";
import { contestOption, dbOption, forceOption, integerIn, outOption } from "../options/shared";
import { chooseFormat, formatOption, save } from "../output/save";
import { readDatabase } from "../with-database";

export function register(program: Command): void {
  program
    .command("export")
    .description(
      "write a contest's results, standings or rank points, the whole contest as an archive, or one game or plan",
    )
    .addArgument(
      new Argument("[what]", "what to write")
        .choices([...EXPORT_KINDS, "game", "plan"] as const)
        .default("results" as const),
    )
    .addOption(formatOption)
    .addOption(outOption)
    .addOption(forceOption)
    .option(
      "--game <id>",
      "the game for `export game` and `export plan` (default: the latest game whose targets are all known)",
      integerIn(1, MAX_GAME_ID),
    )
    .option("--player <user id>", "the player for `export plan` (default: our team)")
    .addOption(contestOption)
    .addOption(dbOption)
    .action(async (what, { out, force, game, player, ...options }) => {
      const isOneGame = what === "game" || what === "plan";
      if (!isOneGame && (game ?? player) !== undefined)
        throw new InputError("--game and --player go with `export game` and `export plan`");
      const format = chooseFormat(out, options.format);
      if ((isOneGame || what === "archive") && (options.format === "csv" || format === "xlsx"))
        throw new InputError(`\`export ${what}\` writes only JSON`);

      await readDatabase(options.db, async (db) => {
        const contest = await resolveContest(db, options.contest);
        const pieces = isOneGame
          ? [await writeOneGame(db, contest, what, game, player)]
          : writeHistory(makeContestSource(db, contest), what, format);
        await save(pieces, out, force);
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
      ? findCountedPlan(game, player, contest.player)
      : game.isRevealed && { game_id: game.id, ...game.targets, plan_length: PLAN_LENGTH };
  if (content) return `${JSON.stringify(content)}\n`;
  const missing = what === "plan" ? `a plan of ${player ?? "ours"}` : "all its targets";
  throw new InputError(`game ${game.id} of contest ${contest.id} is stored without ${missing}`);
}
