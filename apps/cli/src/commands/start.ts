import { randomUUID } from "node:crypto";
import type { Command } from "@commander-js/extra-typings";
import { InputError } from "@slalom/runtime";
import { requirePassword } from "@slalom/web/access";
import { openAlerts } from "../alerts";
import { findPages } from "../build-files";
import { firstGameOption, gamesOption, rivalsOption, speedOption } from "../options/arena";
import { addBotOptions, chooseBackfill } from "../options/bot";
import { rivalOption } from "../options/planners";
import { dashboardPortOption, hostOption } from "../options/shared";
import { closeBackgroundLog, logEvent, logInBackground } from "../output/background-log";
import { EXIT_BAD_INPUT } from "../output/terminal";
import { PRACTICE_USER } from "../practice-user";
import { formatAddress, type ReservedPort, reservePort } from "../processes/ports";
import { watchInterruption, whenAborted } from "../processes/signals";
import { Supervisor, type SupervisorOptions } from "../processes/supervisor";
import { CHECK_MS, Watchdog } from "../processes/watchdog";
import { chooseDatabaseFile, loadSettings, refuseSecretsIn, requireCredentials } from "../settings";

type Flags = SupervisorOptions["flags"];
type Environment = SupervisorOptions["env"];

const LOOPBACK = "127.0.0.1";
/** Only the bot gets these. */
const WITHOUT_SECRETS = { TOKEN: "", SLALOM_WEBHOOK: "" };

export function register(program: Command): void {
  addBotOptions(program.command("start"))
    .description("run the bot and the dashboard and, if GAME_SERVER is not set, a practice server with rivals")
    .addOption(dashboardPortOption)
    .addOption(hostOption)
    .optionsGroup("With no GAME_SERVER:")
    .addOption(rivalsOption)
    .addOption(rivalOption)
    .addOption(gamesOption)
    .addOption(firstGameOption)
    .addOption(speedOption)
    .action(async ({ host, planner, policy, threads, seed, rivals, games, firstGame, speed, watch, ...options }) => {
      const interrupted = watchInterruption();
      const settings = await loadSettings();
      requirePassword(host, settings.SLALOM_PASSWORD, settings.SLALOM_VIEW_PASSWORD);
      const rival = options.rival.map(({ name, planner }) => `${name}=${planner}`);
      refuseSecretsIn([...planner, ...rival], settings);
      if (settings.GAME_SERVER && rival.length > 0)
        throw new InputError("--rival is for the practice arena, and GAME_SERVER is set");
      if (settings.GAME_SERVER) requireCredentials(settings);
      const alerts = await openAlerts(settings);
      const backfill = chooseBackfill(options.backfill, settings);
      const dashboardPort = await reservePort(host, options.port);
      const db = await chooseDatabaseFile(options.db);
      const address = formatAddress(host, dashboardPort.port);
      logInBackground(`Started as process ${process.pid}. The dashboard will be at ${address}`);

      const shared = { seed, "start-up": options.startUp };
      const arenaFlags = { ...shared, rivals, rival, games, "first-game": firstGame, speed };
      const arena = settings.GAME_SERVER ? undefined : await startArena(arenaFlags, interrupted);
      const botFlags = { ...shared, ...(watch ? { watch } : { planner }), db, policy, threads, backfill };
      const botEnv = arena ? { ...arena.botEnv, SLALOM_FINAL_GAME: `${firstGame + games - 1}` } : {};
      const bot = startBot({ ...botFlags, speed: arena && speed }, botEnv, alerts.alert);

      const ending = new AbortController();
      // The dashboard waits for the bot, which needs the cores first, and which may refuse the database.
      const dashboard = Promise.race([bot.firstBeat, whenAborted(ending.signal)]).then(() =>
        runDashboard({ host, db }, dashboardPort, ending.signal),
      );
      const end = await Promise.race([whenAborted(interrupted), bot.done, arena?.supervisor.done ?? bot.done]);

      const reason = interrupted.aborted ? String(interrupted.reason) : "a part of it could not start";
      ending.abort(reason);
      await Promise.all([dashboard, alerts.close(), bot.stop(reason).then(() => arena?.supervisor.stop(reason))]);
      if (end === "refused") process.exitCode = EXIT_BAD_INPUT;
      await closeBackgroundLog();
    });
}

async function startArena(flags: Flags, signal: AbortSignal): Promise<{ supervisor: Supervisor; botEnv: Environment }> {
  const { port, release } = await reservePort(LOOPBACK, 0);
  await release();
  const supervisor = new Supervisor({ command: "arena", flags: { ...flags, port }, env: WITHOUT_SECRETS });
  await Promise.race([whenAborted(signal), supervisor.ready]);
  const noProxy = `${process.env.no_proxy || process.env.NO_PROXY || ""},${LOOPBACK}`;
  return {
    supervisor,
    botEnv: { GAME_SERVER: formatAddress(LOOPBACK, port), TOKEN: PRACTICE_USER.token, no_proxy: noProxy },
  };
}

function startBot(flags: Flags, env: Environment, alert: (line: string) => void): Supervisor {
  const kill = (): void => {
    logEvent("the bot process has stopped responding: ending it");
    supervisor.kill();
  };
  const watchdog = new Watchdog({ alert, kill });
  const supervisor = new Supervisor({
    command: "bot",
    flags,
    env: { ...env, SLALOM_SUPERVISOR: randomUUID() },
    onBeat: () => watchdog.beat(),
    onDeath: (cause) => watchdog.died(cause),
  });
  setInterval(() => watchdog.check(), CHECK_MS).unref();
  return supervisor;
}

/** Builds the dashboard while the bot plays, and serves it until `signal` aborts. If it fails, the bot plays on. */
async function runDashboard(flags: Flags, { port, release }: ReservedPort, signal: AbortSignal): Promise<void> {
  const pages = signal.aborted ? undefined : await findPages(signal).catch(() => undefined);
  if (pages) {
    const env = { ...WITHOUT_SECRETS, SLALOM_PAGES: pages };
    const web = new Supervisor({ command: "web", flags: { ...flags, port }, env, onNeedsPort: release });
    await Promise.race([web.done, whenAborted(signal)]);
    await web.stop(String(signal.reason));
  }
  await release();
  if (!signal.aborted) logEvent("the dashboard is down, and the bot plays on");
}
