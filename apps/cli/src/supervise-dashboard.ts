/** Keeps the dashboard's process running. Each new one gets the port and the pages of the last. */
import { resolve } from "node:path";
import { InputError } from "@slalom/runtime";
import { supervise } from "@slalom/runtime/supervisor";
import { requirePassword } from "@slalom/web/access";
import { logEvent, logInBackground } from "./output/background-log";
import type { Settings } from "./settings";

export interface DashboardInput {
  readonly dbFile: string;
  readonly host: string;
  /** With none, the first free port from 3000 is taken. */
  readonly port: number | undefined;
  readonly access: { password?: string; viewPassword?: string; hostNames: string[] };
  readonly pagesFolder?: string;
  readonly hasListened?: boolean;
}

export type DashboardReport = Partial<DashboardInput> | { failure: string; isBadInput?: boolean };

export function checkAccess(host: string, settings: Settings): DashboardInput["access"] {
  const { SLALOM_PASSWORD: password, SLALOM_VIEW_PASSWORD: viewPassword, SLALOM_HOSTS: hostNames = [] } = settings;
  requirePassword(host, password, viewPassword);
  return { password, viewPassword, hostNames };
}

/** Serves until `signal` aborts. With `mayGiveUp`, it rejects if the dashboard cannot start at all. */
export function superviseDashboard(first: DashboardInput, signal: AbortSignal, mayGiveUp = false): Promise<void> {
  let input = first;
  let failure: Error | undefined;
  let lastCause = "";
  logInBackground(`Database:  ${resolve(input.dbFile)}`);
  return supervise({
    name: "web",
    file: "dashboard-process.js",
    signal,
    getInput: () => input,
    onStart: (child) =>
      child.on("message", (report: DashboardReport) => {
        if ("failure" in report) failure = new (report.isBadInput ? InputError : Error)(report.failure);
        else [input, lastCause] = [{ ...input, ...report }, ""];
      }),
    onDeath: (ending) => {
      if (mayGiveUp && !input.hasListened) throw failure ?? new Error(ending);
      const cause = failure ? `the dashboard has stopped, because ${failure.message}` : ending;
      if (cause !== lastCause) logEvent(`${cause}: restarting it`);
      [lastCause, failure] = [cause, undefined];
    },
  });
}
