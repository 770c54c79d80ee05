import type { Command } from "@commander-js/extra-typings";
import { type BotStatus, describeDbError, describeRecovery, isDamageError, readBotStatus } from "@slalom/db";
import { dbOption, jsonOption } from "../options/shared";
import { formatDate, print, printJson } from "../output/terminal";
import { chooseDatabaseFile } from "../settings";
import { readDatabase } from "../with-database";

export function register(program: Command): void {
  program
    .command("status")
    .description("print the bot's health and last game, and exit with 1 unless it is healthy")
    .addOption(jsonOption)
    .addOption(dbOption)
    .action(async (options) => {
      const status = await readStatus(await chooseDatabaseFile(options.db));
      if (options.json) printJson(status);
      else printStatus(status);
      if (!status.isHealthy) process.exitCode = 1;
    });
}

/** If the database cannot be opened, the bot may still be playing, and its status file names the cause. */
async function readStatus(file: string): Promise<BotStatus> {
  try {
    return await readDatabase(file, readBotStatus);
  } catch (error) {
    const status = await readBotStatus(null, file);
    if (status.heardAt === null) throw error;
    if (!isDamageError(error) || status.state === "damaged-database") return status;
    const advice = `To recover, ${describeRecovery(file)}.`;
    return { ...status, isHealthy: false, state: "damaged-database", detail: describeDbError(error), advice };
  }
}

function printStatus({ state, detail, advice, heardAt, pid, version, backlog, contestId, lastGame }: BotStatus): void {
  print(`Bot:        ${state.replace("-", " ")}: ${detail}`);
  if (advice) print(`What to do: ${advice}`);
  if (heardAt !== null)
    print(`Last heard: ${formatDate(heardAt)}, ${Math.max(0, Math.round((Date.now() - heardAt) / 1000))} s ago`);
  const planners = version ? `version ${version} of the planners and ` : "";
  if (pid !== null) print(`Process:    ${pid}, with ${planners}${backlog} records waiting`);
  if (!lastGame) return;
  const { gameId, rank, score, numPlayers } = lastGame;
  const result = rank === null ? "missed" : `score ${score}, rank ${rank} of ${numPlayers}`;
  print(`Last game:  ${gameId} of contest ${contestId}: ${result}`);
}
