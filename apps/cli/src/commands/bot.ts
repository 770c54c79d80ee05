import { randomUUID } from "node:crypto";
import type { Command } from "@commander-js/extra-typings";
import { runLiveBot } from "@slalom/bot/live";
import { findProxy } from "@slalom/bot/proxy";
import { describeError, InputError } from "@slalom/runtime";
import { solverVersion } from "@slalom/solver";
import { openAlerts } from "../alerts";
import { addBotOptions, chooseBackfill } from "../options/bot";
import { parseSpeed } from "../options/shared";
import { closeBackgroundLog, logEvent } from "../output/background-log";
import { PRACTICE_USER } from "../practice-user";
import { limitHeapGrowth } from "../processes/heap-growth";
import { tellSupervisor } from "../processes/messages";
import { SUPERVISOR_GONE, watchInterruption } from "../processes/signals";
import { chooseDatabaseFile, listSecrets, loadSettings, refuseSecretsIn, requireCredentials } from "../settings";

export function register(program: Command): void {
  addBotOptions(program.command("bot"))
    .description("play on the server that GAME_SERVER and TOKEN name, in the environment or in .env")
    .option("--speed <factor>", "the arena's --speed, so that the bot has the right pace from the start", parseSpeed)
    .action(async ({ planner, policy, threads, seed, speed, watch, startUp, ...options }) => {
      limitHeapGrowth();
      const signal = watchInterruption();
      const settings = await loadSettings();
      const { server, token } = requireCredentials(settings);
      refuseSecretsIn(planner, settings);
      const alerts = await openAlerts(settings);
      const backfill = chooseBackfill(options.backfill, settings);
      const proxy = findProxy(server, process.env);
      if (proxy) logEvent(`reaching ${server} through the proxy at ${proxy.host}`);
      // `start` sets these. It gives each of its bots the same id, and knows the length of its own arena's contest.
      const { SLALOM_SUPERVISOR: supervisor, SLALOM_FINAL_GAME: finalGame, SLALOM_RESTARTED: restarted } = process.env;
      try {
        await runLiveBot({
          play: {
            server,
            token,
            seed,
            threads,
            version: solverVersion(),
            strategy: { planners: watch ? [] : planner, policy },
            startUpMs: startUp && startUp * 1000,
            redisUrl: settings.REDIS_URL,
            secrets: listSecrets(settings),
          },
          recording: {
            dbFile: await chooseDatabaseFile(options.db),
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
          speed,
          signal,
          log: logEvent,
          owner: supervisor ?? randomUUID(),
          isRestart: Boolean(restarted),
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
