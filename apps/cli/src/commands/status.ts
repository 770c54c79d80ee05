import { Command } from "@commander-js/extra-typings";
import { type BotStatus, readBotStatus } from "@slalom/db/bot-status";
import { formatCount } from "@slalom/runtime";
import { dbOption, jsonOption } from "../options/shared";
import { formatDate, print, printJson } from "../output/terminal";
import { chooseDatabaseFile } from "../settings";

export const command = new Command("status")
  .description("print the bot's state, and exit with 1 unless it is healthy")
  .addOption(jsonOption)
  .addOption(dbOption)
  .action(async (options) => {
    const status = await readBotStatus(await chooseDatabaseFile(options.db));
    if (options.json) printJson(status);
    else printStatus(status);
    if (!status.isHealthy) process.exitCode = 1;
  });

function printStatus(status: BotStatus): void {
  const { state, detail, advice, heardAt, server, isPractice, planners, policy, version, pid, lastGame } = status;
  print(`Bot:        ${state.replace("-", " ")}: ${detail}`);
  if (advice) print(`What to do: ${advice}`);
  if (heardAt === null) return;
  print(`Server:     ${isPractice ? `a practice arena at ${server}, so no real contest is being played` : server}`);
  if (planners.length > 0) print(`Planners:   ${planners.join(" + ")}, with policy ${policy} and version ${version}`);
  print(`Last heard: ${formatDate(heardAt)}, ${Math.max(0, Math.round((Date.now() - heardAt) / 1000))} s ago`);
  if (pid !== null) print(`Process:    ${pid}, with ${formatCount(status.backlog, "record")} waiting`);
  if (!lastGame) return;
  const { gameId, rank, score, numPlayers } = lastGame;
  const result = rank === null ? "missed" : `score ${score}, rank ${rank} of ${numPlayers}`;
  print(`Last game:  ${gameId} of contest ${status.contestId}: ${result}`);
}
