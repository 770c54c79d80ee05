import { randomUUID } from "node:crypto";
import type { Command } from "@commander-js/extra-typings";
import { runLiveBot } from "@slalom/bot/live";
import { proxyFor } from "@slalom/bot/proxy";
import { describeError, InputError } from "@slalom/sim";
import { solverVersion } from "@slalom/solver";
import { openAlerts } from "../alerts";
import { backfillOption, chooseBackfill, watchOption } from "../options/bot";
import { plannersOption } from "../options/planners";
import { dbOption, parseSpeed, policyOption, seedOption, startUpOption, threadsOption } from "../options/shared";
import { closeBackgroundLog, logEvent } from "../output/background-log";
import { PRACTICE_USER } from "../practice-user";
import { limitHeapGrowth } from "../processes/heap-growth";
import { tellSupervisor } from "../processes/messages";
import { interruption, SUPERVISOR_GONE } from "../processes/signals";
import { databaseFile, loadSettings, redact, refuseSecretsIn, requireCredentials, type Settings } from "../settings";

export function register(program: Command): void {
  program
    .command("bot")
    .description("play on the server that GAME_SERVER and TOKEN name, in the environment or in .env")
    .addOption(dbOption)
    .addOption(plannersOption)
    .addOption(startUpOption)
    .addOption(policyOption)
    .addOption(threadsOption)
    .addOption(seedOption)
    .addOption(backfillOption)
    .addOption(watchOption.conflicts("planner"))
    .option("--speed <factor>", "the arena's --speed, to keep its pace before a game has shown it", parseSpeed)
    .action(async ({ planner, policy, threads, seed, speed, watch, startUp, ...options }) => {
      limitHeapGrowth();
      const signal = interruption();
      const settings = await loadSettings();
      const { server, token } = requireCredentials(settings);
      refuseSecretsIn(planner, settings);
      const alerts = openAlerts(settings);
      const backfill = chooseBackfill(options.backfill, settings);
      const proxy = proxyFor(server, process.env);
      if (proxy) logEvent(`reaching ${server} through the proxy at ${proxy.host}`);
      // `start` sets these. It gives each of its bots the same id, and knows the length of its own arena's contest.
      const { SLALOM_SUPERVISOR: supervisor, SLALOM_FINAL_GAME: finalGame, SLALOM_RESTARTED: restarted } = process.env;
      try {
        await runLiveBot({
          play: {
            ...{ server, token, seed, threads, version: solverVersion() },
            strategy: { planners: watch ? [] : planner, policy },
            startUpMs: startUp && startUp * 1000,
            redisUrl: settings.REDIS_URL,
            secrets: listSecrets(settings),
          },
          recording: {
            dbFile: await databaseFile(options.db),
            backfill,
            newContest: {
              title: token === PRACTICE_USER.token ? "Practice" : undefined,
              finalGameId: Number(finalGame) || undefined,
            },
          },
          monitoring: {
            pid: supervisor ? process.ppid : process.pid,
            alert: alerts.alert,
            publish: ({ isStopped }) => isStopped || tellSupervisor("beat"),
          },
          ...{ speed, signal, log: logEvent, owner: supervisor ?? randomUUID(), isRestart: Boolean(restarted) },
          onAccepted: () => tellSupervisor("ready"),
        });
        if (signal.reason === SUPERVISOR_GONE) alerts.alert(`The bot has stopped: ${SUPERVISOR_GONE}.`);
      } catch (error) {
        if (!supervisor && !(error instanceof InputError)) alerts.alert(`The bot has died: ${describeError(error)}.`);
        throw error;
      } finally {
        await alerts.close();
        await closeBackgroundLog();
      }
    });
}

function listSecrets(settings: Settings): Record<string, string> {
  return Object.fromEntries(
    Object.entries(settings).filter(([name, value]) => value && redact(value, settings) === name),
  );
}
