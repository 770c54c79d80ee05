import { Argument, Command } from "@commander-js/extra-typings";
import { findCountedPlan, findGame, listChosenGames, makeContestSource, resolveContest } from "@slalom/db";
import { EXPORT_KINDS, writeHistory } from "@slalom/formats/history";
import { writeGame } from "@slalom/formats/write-game";
import { InputError } from "@slalom/runtime";
import { MAX_GAME_ID } from "@slalom/sim";
import { contestOption, dbOption, forceOption, integerIn, lastOption, lostOption, outOption } from "../options/shared";
import { chooseFormat, formatOption, save } from "../output/save";
import { readDatabase } from "../with-database";

const KINDS = [...EXPORT_KINDS, "game", "plan"] as const;
const GAME_HELP = "the game for `export game` and `export plan` (default: the latest whose targets are all known)";

export const command = new Command("export")
  .description("write a contest's results, standings or rank points, its whole archive, or one game or plan")
  .addArgument(new Argument("[what]", "what to write").choices(KINDS).default(KINDS[0]))
  .addOption(formatOption)
  .addOption(outOption)
  .addOption(forceOption)
  .option("--game <id>", GAME_HELP, integerIn(1, MAX_GAME_ID))
  .option("--player <user id>", "the player for `export plan` (default: our team)")
  .addOption(contestOption)
  .addOption(lostOption)
  .addOption(lastOption)
  .addOption(dbOption)
  .action(async (what, { out, force, lost, last, ...options }) => {
    const isOneGame = what === "game" || what === "plan";
    if (!isOneGame && (options.game ?? options.player) !== undefined)
      throw new InputError("--game and --player go with `export game` and `export plan`");
    if ((lost || last) && what !== "results" && !(isOneGame && !options.game && (last ?? 1) === 1))
      throw new InputError("--lost and --last go with `export results`. --lost can also take the place of --game");
    const format = chooseFormat(out, options.format);
    if ((isOneGame || what === "archive") && (options.format === "csv" || format === "xlsx"))
      throw new InputError(`\`export ${what}\` writes only JSON`);

    await readDatabase(options.db, async (db) => {
      const contest = await resolveContest(db, options.contest);
      if (!isOneGame)
        return save(writeHistory(makeContestSource(db, contest, { lost, last }), what, format), out, force);
      const gameId = options.game ?? (await listChosenGames(db, contest, { lost, last: 1, playable: true }))[0]?.id;
      const advice = options.contest === undefined ? ": choose another with --contest" : "";
      if (!gameId) throw new InputError(`contest ${contest.id} has no such game with all its targets${advice}`);
      const game = await findGame(db, contest.id, gameId);
      if (!game) throw new InputError(`contest ${contest.id} has no game ${gameId}`);
      const player = options.player ?? contest.player;
      const plan = findCountedPlan(game, player, contest.player);
      if (what === "plan" && plan) return save([`${JSON.stringify(plan)}\n`], out, force);
      if (what === "game" && game.isRevealed && game.targets)
        return save([writeGame(game.targets, "json", { game_id: gameId })], out, force);
      const missing = what === "plan" ? `a plan of ${player ?? "ours"}` : "all its targets";
      throw new InputError(`game ${gameId} of contest ${contest.id} is stored without ${missing}`);
    });
  });
