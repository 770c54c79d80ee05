import { setFlagsFromString } from "node:v8";
import { Command } from "@commander-js/extra-typings";
import { InputError } from "@slalom/runtime";
import { PRACTICE_TOKEN } from "@slalom/runtime/secrets";
import { SMALL_HEAP_FLAG, watchInterruption } from "@slalom/runtime/supervisor";
import { firstGameOption, gamesOption, rivalsOption, speedOption } from "../options/arena";
import { addBotOptions } from "../options/bot";
import { rivalOption } from "../options/planners";
import { dashboardPortOption, hostOption } from "../options/shared";
import { closeBackgroundLog, logInBackground } from "../output/background-log";
import { checkPort, formatAddress } from "../processes/ports";
import { chooseDatabaseFile, loadSettings, requireCredentials } from "../settings";
import { keepBotRunning } from "../supervise-bot";
import { checkAccess, superviseDashboard } from "../supervise-dashboard";

const LOOPBACK = "127.0.0.1";

export const command = addBotOptions(new Command("start"))
  .description("keep the bot and the dashboard running. With no GAME_SERVER, practise in an arena")
  .addOption(dashboardPortOption)
  .addOption(hostOption)
  .optionsGroup("With no GAME_SERVER:")
  .addOption(rivalsOption)
  .addOption(rivalOption)
  .addOption(gamesOption)
  .addOption(firstGameOption)
  .addOption(speedOption)
  .action(async (flags, self) => {
    const { host, port, speed, firstGame, games } = flags;
    setFlagsFromString(SMALL_HEAP_FLAG);
    const signal = watchInterruption();
    const settings = await loadSettings();
    const isPractice = !settings.GAME_SERVER && !settings.TOKEN;
    if (!isPractice) requireCredentials(settings);
    if (!isPractice && flags.rival.length > 0) throw new InputError("--rival is for practice, and GAME_SERVER is set");
    if (isPractice && flags.standby) throw new InputError("--standby needs the GAME_SERVER that the first bot plays");
    const access = checkAccess(host, settings);
    const dbFile = await chooseDatabaseFile(flags.db);
    await checkPort(host, port ?? 0);
    logInBackground(`Started as process ${process.pid}.`);

    // The arena runs in this process, since one of its own would cost more memory than the arena itself needs.
    const arenaOptions = { ...flags, host: LOOPBACK, port: 0, log: logInBackground };
    const arena = isPractice ? await (await import("./arena")).serveArena(arenaOptions) : undefined;
    if (arena)
      logInBackground(`Arena:     ${formatAddress(LOOPBACK, arena.port)} (practice, since GAME_SERVER is not set)`);
    if (arena) process.env.no_proxy = `${process.env.no_proxy || process.env.NO_PROXY || ""},${LOOPBACK}`;
    const setup = {
      ...{ command: self, flags, settings, dbFile, signal },
      ...(arena && {
        settings: { ...settings, GAME_SERVER: formatAddress(LOOPBACK, arena.port), TOKEN: PRACTICE_TOKEN },
        practice: { speed, finalGameId: firstGame + games - 1 },
      }),
    };

    const ending = new AbortController();
    let dashboard: Promise<void> | undefined;
    // The dashboard waits for the bot, which needs the cores first, and which may refuse the database.
    await keepBotRunning(setup, () => {
      dashboard = superviseDashboard({ dbFile, host, port, access }, ending.signal);
    }).finally(async () => {
      ending.abort();
      await Promise.all([dashboard, arena?.close()]);
      await closeBackgroundLog();
    });
  });
