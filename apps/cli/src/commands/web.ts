import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Command } from "@commander-js/extra-typings";
import { startDashboard } from "@slalom/web";
import { requirePassword } from "@slalom/web/access";
import { interruption, whenAborted } from "../interrupt";
import { addressOf, explainListening } from "../listening";
import { dashboardPortOption, dbOption, hostOption } from "../options";
import { loadSettings } from "../settings";
import { announceReady } from "../supervisor";
import { log, logWithTime } from "../terminal";
import { withDatabase } from "../with-database";

/** From `apps/cli/dist`, in a checkout and in an installed copy alike. */
const PAGES = fileURLToPath(new URL("../../web", import.meta.url));

export function register(program: Command): void {
  program
    .command("web")
    .description("serve the dashboard; on any address but loopback it needs SLALOM_PASSWORD")
    .addOption(dashboardPortOption)
    .addOption(hostOption)
    .addOption(dbOption)
    .action(async ({ host, port, ...options }) => {
      const interrupted = interruption();
      // Next logs to standard output, which is for results.
      console.log = console.error;
      const { SLALOM_PASSWORD: password, SLALOM_HOSTS: hosts } = await loadSettings();
      requirePassword(host, password);
      await withDatabase(options.db, async (db, dbFile) => {
        const dashboard = await explainListening(
          host,
          port,
          startDashboard({
            ...{ db, dbFile, host, port, password },
            hostNames: hosts?.split(/[\s,]+/) ?? [],
            pagesFolder: PAGES,
            isDevelopment: process.env.SLALOM_DEV === "1",
            log: logWithTime,
          }),
        );
        log(`Database:  ${resolve(dbFile)}`);
        log(`Dashboard: ${addressOf(host, dashboard.port)}`);
        announceReady();
        await whenAborted(interrupted);
        await dashboard.close();
      });
    });
}
