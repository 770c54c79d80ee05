/** The things beside play that the fault soak breaks. A fault may return the way to undo it. They need Linux. */
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { closeDatabase, commandBot, type DbClient, openDatabase } from "@slalom/db";
import { getOwnBuild } from "@slalom/solver";
import { SLALOM } from "@slalom/testing/processes";

interface Surroundings {
  readonly dbFile: string;
  /** The processes that descend from `start`, and whose command matches. */
  readonly findProcesses: (pattern: RegExp) => number[];
  /** Replaces the chosen planner's script. With no argument, the working script is put back. */
  readonly setProgram: (script?: string) => void;
  /** The soak reads these, and acts on them. */
  readonly switches: { isLogBlocked: boolean; isWebhookHanging: boolean };
}

type Undo = () => unknown;
type Fault = (surroundings: Surroundings) => Undo | undefined;

/** The soak looks for this command at its end, when no program may be left. */
export const LINGERING = `sleep 999.${process.pid}`;

/** Runs a shell command on the recorder and on each recorder that replaces it, and `undo` at the end. `$0` is the process id. */
function harassRecorder(command: string, undo = ":"): Fault {
  return ({ findProcesses }) => {
    const run = (script: string): void => {
      for (const pid of findProcesses(/recorder-process/)) spawnSync("sh", ["-c", script, `${pid}`]);
    };
    const timer = setInterval(() => run(command), 700);
    run(command);
    return () => {
      clearInterval(timer);
      run(undo);
    };
  };
}

/** If another fault has locked the database, this one does nothing. */
export function holdTransaction(dbFile: string, isolationLevel?: "Serializable"): Undo {
  const ending = new AbortController();
  const hold = async (tx: DbClient): Promise<void> => {
    await tx.game.count();
    if (!ending.signal.aborted) await new Promise((resolve) => ending.signal.addEventListener("abort", resolve));
  };
  const db = openDatabase(dbFile, { busyTimeoutMs: 100 });
  const holding = db.$transaction(hold, { isolationLevel }).catch(() => {});
  return async () => {
    ending.abort();
    await holding;
    await closeDatabase(db);
  };
}

const turnOn =
  (name: keyof Surroundings["switches"]): Fault =>
  ({ switches }) => {
    switches[name] = true;
    return () => Object.assign(switches, { [name]: false });
  };

const replaceProgram =
  (script: string): Fault =>
  ({ setProgram }) => {
    setProgram(script);
    return () => setProgram();
  };

export const FAULTS: Readonly<Record<string, Fault>> = {
  "log blocked": turnOn("isLogBlocked"),
  "webhook hangs": turnOn("isWebhookHanging"),
  "recorder stopped": harassRecorder("kill -STOP $0", "kill -CONT $0"),
  "recorder killed": harassRecorder("kill -KILL $0"),
  // A limit on the size of files fails the recorder's writes as a full disk does, and needs no privileges.
  "disk full": harassRecorder("prlimit --pid $0 --fsize=0:", "prlimit --pid $0 --fsize=unlimited:"),
  "database locked": ({ dbFile }) => holdTransaction(dbFile),
  "reader frozen": ({ dbFile }) => holdTransaction(dbFile, "Serializable"),
  "database removed": ({ dbFile }) => void rmSync(dbFile, { force: true }),
  "data folder removed": ({ dbFile }) => void rmSync(dirname(dbFile), { recursive: true, force: true, maxRetries: 5 }),
  "status file damaged": ({ dbFile }) => {
    mkdirSync(dirname(dbFile), { recursive: true });
    return void writeFileSync(`${dbFile}-status`, Buffer.alloc(12_000));
  },
  "program crashes": replaceProgram("echo 'no luck' >&2; exit 3"),
  "program hangs under timeout": replaceProgram(`timeout 600 ${LINGERING}`),
  "program floods": replaceProgram("yes"),
  "program prints .env": replaceProgram("cat .env >&2; cut -d= -f2 .env; exit 1"),
  "reloaded planner throws": ({ dbFile }) => {
    const folder = join(dbFile, "../../faulty-build");
    for (const file of ["reloadable.js", "kernel.wasm"]) cpSync(join(dirname(SLALOM), file), join(folder, file));
    writeFileSync(join(folder, "package.json"), '{"type":"module"}');
    writeFileSync(join(folder, "planner-thread.js"), 'throw new Error("no luck");');
    const build = { ...getOwnBuild(), folder, version: "faulty" };
    const outcome = commandBot(dbFile, { kind: "reload", build }).catch(String);
    return async () => console.log(`  reload: ${await outcome}`);
  },
};
