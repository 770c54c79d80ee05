import type { Command } from "@commander-js/extra-typings";
import { requirePassword } from "@slalom/web/access";
import { gamesOption, rivalsOption, speedOption } from "../arena-options";
import { interruption, whenAborted } from "../interrupt";
import { addressOf, claimPort } from "../listening";
import {
  dashboardPortOption,
  dbOption,
  hostOption,
  plannerOption,
  policyOption,
  seedOption,
  threadsOption,
} from "../options";
import { PRACTICE_USER } from "../practice-user";
import { credentialsOf, databaseFile, loadSettings } from "../settings";
import { Supervisor } from "../supervisor";
import { EXIT_BAD_INPUT, log } from "../terminal";
import { withDatabase } from "../with-database";

const LOOPBACK = "127.0.0.1";

export function register(program: Command): void {
  program
    .command("start")
    .description("run the bot and the dashboard and, with no GAME_SERVER, an arena with rivals")
    .addOption(dashboardPortOption)
    .addOption(hostOption)
    .addOption(dbOption)
    .addOption(plannerOption)
    .addOption(policyOption)
    .addOption(threadsOption)
    .addOption(seedOption)
    .optionsGroup("With no GAME_SERVER:")
    .addOption(rivalsOption)
    .addOption(gamesOption)
    .addOption(speedOption)
    .action(async ({ host, planner, policy, threads, seed, rivals, games, speed, ...options }) => {
      const interrupted = interruption();
      const settings = await loadSettings();
      requirePassword(host, settings.SLALOM_PASSWORD);
      const given = settings.GAME_SERVER ? credentialsOf(settings) : undefined;
      const port = await claimPort(host, options.port);
      const db = await databaseFile(options.db);
      // Both children would refuse a bad database, each with its own line.
      await withDatabase(db, async () => {});

      const arenaPort = given ? 0 : await claimPort(LOOPBACK, 0);
      const { server, token } = given ?? { server: addressOf(LOOPBACK, arenaPort), token: PRACTICE_USER.token };
      // Only the bot gets the token. An empty value also overrides the one in .env.
      const withoutToken = { ...process.env, TOKEN: "" };
      const arena = given
        ? []
        : [new Supervisor(argsOf("arena", { port: arenaPort, rivals, games, speed, seed }), withoutToken)];
      const web = new Supervisor(argsOf("web", { port, host, db }), withoutToken);
      await Promise.race([whenAborted(interrupted), arena[0]?.ready]);
      const bot = new Supervisor(argsOf("bot", { db, planner, policy, threads, seed, ...(!given && { speed }) }), {
        ...process.env,
        GAME_SERVER: server,
        TOKEN: token,
      });

      // A dashboard that cannot start again must not cost the contest.
      void web.done.then((end) => end === "refused" && log("the dashboard is down, and the bot plays on"));
      const end = await Promise.race([whenAborted(interrupted), bot.done, ...arena.map(({ done }) => done)]);
      await Promise.all([web.stop(), bot.stop().then(() => arena[0]?.stop())]);
      if (end === "refused") process.exitCode = EXIT_BAD_INPUT;
    });
}

function argsOf(command: string, flags: Record<string, string | number>): string[] {
  return [command, ...Object.entries(flags).map(([name, value]) => `--${name}=${value}`)];
}
