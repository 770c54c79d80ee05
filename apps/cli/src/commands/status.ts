import type { Command } from "@commander-js/extra-typings";
import { type BotStatus, readBotStatus } from "@slalom/db";
import { dbOption, jsonOption } from "../options/shared";
import { dateOf, print, printJson } from "../output/terminal";
import { readDatabase } from "../with-database";

export function register(program: Command): void {
  program
    .command("status")
    .description("print the bot's health and last game, and exit with 1 unless it is healthy")
    .addOption(jsonOption)
    .addOption(dbOption)
    .action(async (options) => {
      const status = await readDatabase(options.db, readBotStatus);
      if (options.json) printJson(status);
      else printStatus(status);
      if (!status.isHealthy) process.exitCode = 1;
    });
}

function printStatus({ state, detail, heardAt, pid, version, backlog, contestId, lastGame }: BotStatus): void {
  print(`Bot:        ${state.replace("-", " ")}: ${detail}`);
  if (heardAt !== null)
    print(`Last heard: ${dateOf(heardAt)}, ${Math.max(0, Math.round((Date.now() - heardAt) / 1000))} s ago`);
  if (pid !== null)
    print(
      `Process:    ${pid}, with ${version ? `version ${version} of the planners and ` : ""}${backlog} records waiting`,
    );
  if (!lastGame) return;
  const { gameId, rank, score, numPlayers } = lastGame;
  const result = rank === null ? "missed" : `score ${score}, rank ${rank} of ${numPlayers}`;
  print(`Last game:  ${gameId} of contest ${contestId}: ${result}`);
}
