import { randomUUID } from "node:crypto";
import type { Command } from "@commander-js/extra-typings";
import { type Bot, makeBotFetch, proxyFor, startBot } from "@slalom/bot";
import { type Database, findHeartbeat, type Heartbeat, lockForBot, writeStatusFile } from "@slalom/db";
import { GameClient } from "@slalom/protocol";
import { messageOf } from "@slalom/sim";
import { openAlerts } from "../alerts";
import { LivePlanners } from "../live-planners";
import { backfillOf, backfillOption, watchOption } from "../options/bot";
import { plannersOption } from "../options/planners";
import { dbOption, parseSpeed, policyOption, seedOption, threadsOption } from "../options/shared";
import { dateOf, logWithTime } from "../output/terminal";
import { PlannerStore } from "../planner-store";
import { PRACTICE_USER } from "../practice-user";
import { limitHeapGrowth } from "../processes/heap-growth";
import { tellSupervisor } from "../processes/messages";
import { interruption, SUPERVISOR_GONE } from "../processes/signals";
import { credentialsOf, loadSettings, redact, refuseSecretsIn } from "../settings";
import { withDatabase } from "../with-database";

/** A write that finds the database locked is tried again later, since waiting would block the bot's clock. */
const BUSY_TIMEOUT_MS = 10;

export function register(program: Command): void {
  program
    .command("bot")
    .description("play the server named by GAME_SERVER and TOKEN, from the environment or .env")
    .addOption(dbOption)
    .addOption(plannersOption)
    .addOption(policyOption)
    .addOption(threadsOption)
    .addOption(seedOption)
    .addOption(backfillOption)
    .addOption(watchOption.conflicts("planner"))
    .option("--speed <factor>", "the arena's --speed, to keep its pace before a game has shown it", parseSpeed)
    .action(async ({ planner, policy, threads, seed, speed, watch, ...options }) => {
      limitHeapGrowth();
      const settings = await loadSettings();
      const { server, token } = credentialsOf(settings);
      refuseSecretsIn(planner, settings);
      const strategy = { planners: watch ? [] : planner, policy };
      const client = new GameClient({ server, token, fetch: makeBotFetch(server) });
      const [alerts, backfill] = [openAlerts(settings), backfillOf(options.backfill, settings)];
      // `start` gives each of its bots the same id.
      const supervisor = process.env.SLALOM_SUPERVISOR;
      const signal = stopSignal(token, (reason) => supervisor || alerts.alert(`The bot has died: ${reason}.`));

      const play = async (db: Database, file: string): Promise<void> => {
        const unlock = lockForBot(file);
        const previous = await findHeartbeat(db, file);
        const earlyWarnings = previous?.isStopped === false ? [describeDeath(previous)] : [];
        let bot: Bot | undefined;
        const warn = (warning: string): void => (bot ? bot.warn(warning) : void earlyWarnings.push(warning));

        const store = new PlannerStore(file);
        store.claim(supervisor ?? randomUUID());
        const live = { store, threads, warn, names: planner, redisUrl: settings.REDIS_URL };
        const planners = watch ? null : await LivePlanners.open({ ...live, redact: (text) => redact(text, settings) });

        const proxy = proxyFor(server, process.env);
        if (proxy) logWithTime(`reaching ${server} through the proxy at ${proxy.host}`);
        const publish = (heartbeat: Heartbeat): void => {
          writeStatusFile(file, heartbeat);
          if (!heartbeat.isStopped) tellSupervisor("beat");
        };
        bot = startBot({
          ...{ client, db, planners, strategy, seed, speed, backfill, signal },
          log: logWithTime,
          // `start` tells its bot how long its arena's contest is.
          newContest: {
            title: token === PRACTICE_USER.token ? "Practice" : undefined,
            finalGameId: Number(process.env.SLALOM_FINAL_GAME) || undefined,
          },
          monitoring: { publish, alert: alerts.alert, pid: supervisor ? process.ppid : process.pid },
          onAccepted: () => tellSupervisor("ready"),
        });
        earlyWarnings.forEach(warn);
        await bot.done.finally(unlock);
        if (signal.reason === SUPERVISOR_GONE) alerts.alert(`The bot has stopped: ${SUPERVISOR_GONE}.`);
      };
      await withDatabase(options.db, play, { busyTimeoutMs: BUSY_TIMEOUT_MS }).finally(alerts.close);
    });
}

function describeDeath({ at }: Heartbeat): string {
  return `the last bot did not stop in good order: it was killed or crashed, or its machine went down, at ${dateOf(at)}`;
}

/** Also aborts on an error that nothing caught, so that the bot still sends its last plan and stores why it stopped. */
function stopSignal(token: string, onCrash: (reason: string) => void): AbortSignal {
  const crashed = new AbortController();
  process.on("uncaughtException", (error) => {
    if (crashed.signal.aborted) return;
    const reason = `an unexpected error: ${messageOf(error).replaceAll(token, "TOKEN")}`;
    process.exitCode = 1;
    onCrash(reason);
    crashed.abort(reason);
  });
  return AbortSignal.any([interruption(), crashed.signal]);
}
