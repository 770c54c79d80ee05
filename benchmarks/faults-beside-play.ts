/** The things beside play that the fault soak breaks. Each fault returns the way to undo it. They need Linux. */
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { closeDatabase, type Database, type DbClient, openDatabase, saveTeamSettings } from "@slalom/db";
import type { Random } from "@slalom/sim";
import { SLALOM } from "@slalom/testing/processes";

export interface Surroundings {
  readonly dbFile: string;
  readonly botPid: number;
  readonly random: Random;
  /** Replaces the chosen planner's script. With no argument, the working script is put back. */
  readonly setProgram: (script?: string) => void;
  /** The soak reads these, and acts on them. */
  readonly switches: { isLogBlocked: boolean; isWebhookHanging: boolean };
}

type Undo = () => unknown;
type Fault = (surroundings: Surroundings) => Undo | Promise<Undo>;

const PAGE_BYTES = 4096;
const NOTHING_TO_UNDO: Undo = () => {};

function findRecorder(botPid: number): number | undefined {
  return Number(spawnSync("pgrep", ["-P", `${botPid}`, "-f", "recorder-process"]).stdout) || undefined;
}

/** Runs a shell command on the recorder and on each recorder that replaces it, and `undo` at the end. `$0` is the process id. */
function harassRecorder(command: string, undo = ":"): Fault {
  return ({ botPid }) => {
    const run = (script: string): void => {
      const pid = findRecorder(botPid);
      if (pid) spawnSync("sh", ["-c", script, `${pid}`]);
    };
    const timer = setInterval(() => run(command), 700);
    run(command);
    return () => {
      clearInterval(timer);
      run(undo);
    };
  };
}

/** A fault may find the database locked or gone, because of another fault. It then does nothing. */
async function tryWithDatabase(dbFile: string, work: (db: Database) => Promise<unknown>): Promise<void> {
  const db = openDatabase(dbFile, { busyTimeoutMs: 100 });
  await work(db).catch(() => {});
  await closeDatabase(db);
}

function holdTransaction(dbFile: string, isolationLevel?: "Serializable"): Undo {
  const ending = new AbortController();
  const hold = async (tx: DbClient): Promise<void> => {
    await tx.game.count();
    if (!ending.signal.aborted) await new Promise((resolve) => ending.signal.addEventListener("abort", resolve));
  };
  const holding = tryWithDatabase(dbFile, (db) => db.$transaction(hold, { isolationLevel }));
  return () => {
    ending.abort();
    return holding;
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
  "database deleted": ({ dbFile }) => {
    for (const suffix of ["", "-wal", "-shm"]) rmSync(dbFile + suffix, { force: true });
    return NOTHING_TO_UNDO;
  },
  "status file damaged": ({ dbFile }) => {
    writeFileSync(`${dbFile}-status`, "\0".repeat(3 * PAGE_BYTES));
    return NOTHING_TO_UNDO;
  },
  "program crashes": replaceProgram("echo 'no luck' >&2; exit 3"),
  "program hangs": replaceProgram("sleep 999"),
  "program floods": replaceProgram("yes"),
  "reloaded planner throws": async ({ dbFile }) => {
    const choose = (planner: string | null): Promise<void> =>
      tryWithDatabase(dbFile, (db) => saveTeamSettings(db, { planner }));
    const folder = join(`${dbFile}-planners`, "faulty");
    cpSync(join(dirname(SLALOM), "reloadable.js"), join(folder, "dist", "reloadable.js"));
    writeFileSync(join(folder, "package.json"), '{"type":"module"}');
    writeFileSync(join(folder, "dist", "planner-thread.js"), 'throw new Error("no luck");');
    await choose("stop-and-go");
    writeFileSync(join(folder, "..", "wanted"), "faulty");
    return () => choose(null);
  },
};

/** Overwrites a random page with zeros. Another process does the writing, so that this one keeps its locks. */
export async function damageDatabase({ dbFile, random }: Surroundings): Promise<void> {
  // A page that is still in the write-ahead log would hide the damage.
  await tryWithDatabase(dbFile, (db) => db.$queryRaw`PRAGMA wal_checkpoint(TRUNCATE)`);
  const page = Math.floor((random() * statSync(dbFile).size) / PAGE_BYTES);
  execFileSync("dd", ["if=/dev/zero", `of=${dbFile}`, `bs=${PAGE_BYTES}`, `seek=${page}`, "count=1", "conv=notrunc"], {
    stdio: "ignore",
  });
}
