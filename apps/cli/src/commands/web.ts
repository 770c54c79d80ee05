import { resolve } from "node:path";
import type { Command } from "@commander-js/extra-typings";
import { startDashboard } from "@slalom/web";
import { requirePassword } from "@slalom/web/access";
import { openAlerts, watchOtherBot } from "../alerts";
import { findPages } from "../build-files";
import { dashboardPortOption, dbOption, hostOption } from "../options/shared";
import { log, logWithTime } from "../output/terminal";
import { tellSupervisor } from "../processes/messages";
import { addressOf, explainListening, reservePort } from "../processes/ports";
import { interruption, whenAborted } from "../processes/signals";
import { loadSettings } from "../settings";
import { readDatabase } from "../with-database";

export function register(program: Command): void {
  program
    .command("web")
    .description("serve the dashboard; on any address but loopback it needs SLALOM_PASSWORD")
    .addOption(dashboardPortOption)
    .addOption(hostOption)
    .addOption(dbOption)
    .action(async ({ host, ...options }) => {
      const interrupted = interruption();
      // Next logs to standard output, which is for results.
      console.log = console.error;
      const settings = await loadSettings();
      const { SLALOM_PASSWORD: password, SLALOM_VIEW_PASSWORD: viewPassword, SLALOM_HOSTS: hosts } = settings;
      requirePassword(host, password, viewPassword);
      const alerts = openAlerts(settings);

      await readDatabase(options.db, async (db, dbFile) => {
        const { port, release } = await reservePort(host, options.port);
        const pagesFolder = await findPages(interrupted).finally(release);
        if (interrupted.aborted) return;
        if (!pagesFolder) throw new Error("the dashboard could not be built");

        const starting = startDashboard({
          ...{ db, dbFile, host, port, password, viewPassword, pagesFolder },
          hostNames: hosts?.split(/[\s,]+/) ?? [],
          isDevelopment: process.env.SLALOM_DEV === "1",
          log: logWithTime,
        });
        const dashboard = await explainListening(host, port, starting);
        log(`Database:  ${resolve(dbFile)}`);
        log(`Dashboard: ${addressOf(host, port)}`);
        tellSupervisor("ready");
        if (settings.SLALOM_WEBHOOK) watchOtherBot(dbFile, alerts);

        await whenAborted(interrupted);
        await Promise.all([dashboard.close(), alerts.close()]);
      });
    });
}
