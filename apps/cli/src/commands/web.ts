import { Command } from "@commander-js/extra-typings";
import { watchInterruption } from "@slalom/runtime/supervisor";
import { openAlerts, watchOtherBot } from "../alerts";
import { dashboardPortOption, dbOption, hostOption } from "../options/shared";
import { closeBackgroundLog } from "../output/background-log";
import { chooseDatabaseFile, loadSettings } from "../settings";
import { checkAccess, superviseDashboard } from "../supervise-dashboard";

export const command = new Command("web")
  .description("serve the dashboard, which needs SLALOM_PASSWORD if other machines can reach it")
  .addOption(dashboardPortOption)
  .addOption(hostOption)
  .addOption(dbOption)
  .action(async ({ host, port, db }) => {
    const signal = watchInterruption();
    const settings = await loadSettings();
    const access = checkAccess(host, settings);
    const dbFile = await chooseDatabaseFile(db);
    if (settings.SLALOM_WEBHOOK) await watchOtherBot(dbFile, await openAlerts(settings.SLALOM_WEBHOOK));
    await superviseDashboard({ dbFile, host, port, access }, signal, true).finally(closeBackgroundLog);
  });
