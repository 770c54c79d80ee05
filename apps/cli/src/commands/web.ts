import { once } from "node:events";
import type { Server } from "node:http";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "@commander-js/extra-typings";
import { startDashboard } from "@slalom/web";
import { requirePassword } from "@slalom/web/access";
import { openAlerts, watchOtherBot } from "../alerts";
import { findPages } from "../build-files";
import { dashboardPortOption, dbOption, hostOption } from "../options/shared";
import { log, logWithTime } from "../output/terminal";
import { tellSupervisor } from "../processes/messages";
import { explainListening, formatAddress, reservePort } from "../processes/ports";
import { watchInterruption, whenAborted } from "../processes/signals";
import { loadSettings } from "../settings";
import { withDatabase } from "../with-database";

const TAKE_OVER = { attempts: 1000, pauseMs: 5 };

async function open(server: Server, host: string, port: number): Promise<void> {
  await once(server.listen(port, host), "listening");
}

async function takeOverPort(server: Server, host: string, port: number): Promise<void> {
  tellSupervisor("needs-port");
  for (let attempt = 1; !server.listening; attempt++) {
    await open(server, host, port).catch((error: NodeJS.ErrnoException) =>
      error.code === "EADDRINUSE" && attempt < TAKE_OVER.attempts ? sleep(TAKE_OVER.pauseMs) : Promise.reject(error),
    );
  }
}

export function register(program: Command): void {
  program
    .command("web")
    .description("serve the dashboard, which needs SLALOM_PASSWORD if other machines can reach it")
    .addOption(dashboardPortOption)
    .addOption(hostOption)
    .addOption(dbOption)
    .action(async ({ host, ...options }) => {
      const interrupted = watchInterruption();
      // Next logs to standard output, which is for results.
      console.log = console.error;
      const settings = await loadSettings();
      const { SLALOM_PASSWORD: password, SLALOM_VIEW_PASSWORD: viewPassword, SLALOM_HOSTS: hosts } = settings;
      requirePassword(host, password, viewPassword);
      const alerts = await openAlerts(settings);

      await withDatabase(
        options.db,
        async (db, dbFile) => {
          // `start` keeps the port for its child, and gives it up when asked.
          const isKeptForUs = process.connected && !!options.port;
          const reserved = isKeptForUs ? undefined : await reservePort(host, options.port);
          const port = reserved?.port ?? options.port ?? 0;
          const listen = async (server: Server): Promise<void> => {
            await reserved?.release();
            await explainListening(host, port, (isKeptForUs ? takeOverPort : open)(server, host, port));
          };

          const pagesFolder = await findPages(interrupted);
          if (interrupted.aborted || !pagesFolder) await reserved?.release();
          if (interrupted.aborted) return;
          if (!pagesFolder) throw new Error("the dashboard could not be built");

          const dashboard = await startDashboard({
            db,
            dbFile,
            host,
            listen,
            password,
            viewPassword,
            pagesFolder,
            hostNames: hosts ?? [],
            isDevelopment: process.env.SLALOM_DEV === "1",
            log: logWithTime,
          });
          log(`Database:  ${resolve(dbFile)}`);
          log(`Dashboard: ${formatAddress(host, port)}`);
          tellSupervisor("ready");
          if (settings.SLALOM_WEBHOOK) watchOtherBot(dbFile, alerts);

          await whenAborted(interrupted);
          await Promise.all([dashboard.close(), alerts.close()]);
        },
        { mayBeReadOnly: true },
      );
    });
}
