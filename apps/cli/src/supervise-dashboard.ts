/** Keeps the dashboard's process running, and has its pages built. Until they are, it serves only its API. */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { describeError, InputError } from "@slalom/runtime";
import { BUILD_FOLDER, CHECKOUT } from "@slalom/runtime/installation";
import { Supervisor, whenAborted } from "@slalom/runtime/supervisor";
import { requirePassword } from "@slalom/web/access";
import { logEvent, logInBackground } from "./output/background-log";
import { formatAddress } from "./processes/ports";
import type { Settings } from "./settings";

/** The folder of the built pages, or why there is none. */
export type Pages = string | { readonly problem: string };
export type DashboardReport = { port: number } | { failure: string; isBadInput: boolean };

interface DashboardOptions {
  readonly dbFile: string;
  readonly host: string;
  /** With none, the first free port from 3000 is taken. */
  readonly port: number | undefined;
  readonly access: ReturnType<typeof checkAccess>;
}

export type DashboardInput = DashboardOptions & { readonly isRestart: boolean };

/** A build takes cores from the bot, so one that keeps failing is tried ever less often. */
const RETRY_SECONDS = { first: 5, longest: 600 };
const KILLED = /SIGKILL|Killed|\b137\b|out of memory/;

export function checkAccess(
  host: string,
  settings: Settings,
): { password?: string; viewPassword?: string; hostNames: string[] } {
  const { SLALOM_PASSWORD: password, SLALOM_VIEW_PASSWORD: viewPassword, SLALOM_HOSTS: hostNames = [] } = settings;
  requirePassword(host, password, viewPassword);
  return { password, viewPassword, hostNames };
}

/** Serves until `signal` aborts. With `mayGiveUp`, it rejects if the dashboard cannot start at all. */
export async function superviseDashboard(
  options: DashboardOptions,
  signal: AbortSignal,
  mayGiveUp = false,
): Promise<void> {
  let pages: Pages = { problem: "The pages are being built." };
  let listening: { child: ChildProcess; port: number } | undefined;
  let failure: Error | undefined;
  let lastCause = "";
  const sendPages = (): void => {
    listening?.child.send({ pages }, () => {});
    if (!listening) return;
    const address = formatAddress(options.host, listening.port);
    logInBackground(typeof pages === "string" ? `Dashboard: ${address}` : `The dashboard will be at ${address}`);
  };
  const onStart = (child: ChildProcess): unknown =>
    child.on("message", (report: DashboardReport) => {
      failure = "port" in report ? undefined : new (report.isBadInput ? InputError : Error)(report.failure);
      if (!("port" in report)) return;
      listening = { child, port: report.port };
      lastCause = "";
      sendPages();
    });

  logInBackground(`Database:  ${resolve(options.dbFile)}`);
  const supervisor = new Supervisor<DashboardInput>({
    name: "web",
    file: join(BUILD_FOLDER, "dashboard-process.js"),
    execArgv: ["--max-semi-space-size=4"],
    getInput: () => ({ ...options, port: listening?.port ?? options.port, isRestart: !!listening }),
    onStart,
    onDeath: (ending) => {
      if (mayGiveUp && !listening) throw failure ?? new Error(ending);
      const cause = failure ? `the dashboard has stopped, because ${failure.message}` : ending;
      if (cause !== lastCause) logEvent(`${cause}: restarting it`);
      [lastCause, failure] = [cause, undefined];
    },
  });
  void buildPages(signal, (built) => {
    pages = built;
    sendPages();
  });
  await Promise.race([supervisor.done, whenAborted(signal)]);
  await supervisor.stop(String(signal.reason));
}

async function runBuilder(checkout: string, signal: AbortSignal): Promise<{ folder?: string; error?: string }> {
  try {
    const script = join(checkout, "scripts", "build-pages.js");
    // Like a supervised child, it does not hear Ctrl-C, which would look like a failure.
    const detached = process.platform !== "win32";
    const child = spawn(process.execPath, [script], { stdio: ["pipe", "pipe", "inherit"], signal, detached });
    const [output, [code, killedBy]] = await Promise.all([text(child.stdout), once(child, "exit")]);
    return output ? JSON.parse(output) : { error: `the build ended with ${killedBy ?? `code ${code}`}` };
  } catch (error) {
    return { error: describeError(error) };
  }
}

/** An installed copy has its pages ready. After a failed build, the last good pages are served if there are any. */
async function buildPages(signal: AbortSignal, serve: (pages: Pages) => void): Promise<void> {
  if (!CHECKOUT) return serve(join(BUILD_FOLDER, "../../web/out"));
  for (let seconds = RETRY_SECONDS.first; !signal.aborted; seconds = Math.min(RETRY_SECONDS.longest, 4 * seconds)) {
    const { folder, error } = await runBuilder(CHECKOUT, signal);
    if (folder) serve(folder);
    if (!error || signal.aborted) return;
    const cause = KILLED.test(error) ? "was killed, probably for lack of memory" : "failed";
    const problem = `The build of the dashboard's pages ${cause}. It is tried again in ${seconds} s.`;
    for (const line of [...error.split("\n"), problem]) logEvent(line);
    if (!folder) serve({ problem });
    await sleep(seconds * 1000, undefined, { signal }).catch(() => {});
  }
}
