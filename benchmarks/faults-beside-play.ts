/** The things beside play that the fault soak breaks. A fault may return the way to undo it. They need Linux and `sqlite3`. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { commandBot } from "@slalom/db";
import { getOwnBuild } from "@slalom/solver";
import { SLALOM } from "@slalom/testing/processes";

type Undo = () => unknown;

/** The soak looks for this command at its end, when no program may be left. */
export const LINGERING = `sleep 999.${process.pid}`;

/** Scripts that take the place of the chosen planner's. */
export const BROKEN_PROGRAMS: Readonly<Record<string, string>> = {
  "program crashes": "echo 'no luck' >&2; exit 3",
  "program hangs under timeout": `timeout 600 ${LINGERING}`,
  "program floods": "yes",
  "program prints .env": "cat .env >&2; cut -d= -f2 .env; exit 1",
};

/** If another fault has locked the database, this one does nothing. */
export function holdTransaction(dbFile: string, begin = "BEGIN IMMEDIATE"): Undo {
  const holder = spawn("sqlite3", ["-cmd", ".timeout 1000", dbFile], { stdio: ["pipe", "ignore", "ignore"] });
  const ended = once(holder, "close");
  holder.stdin.write(`${begin}; SELECT count(*) FROM Game;\n`);
  return () => holder.kill("SIGKILL") && ended;
}

export function makeFaults(dbFile: string, findRecorders: () => number[]): Record<string, () => Undo | undefined> {
  /** Runs a shell command on the recorder and on each that replaces it, and `undo` at the end. `$0` is the process id. */
  function harassRecorder(command: string, undo = ":"): Undo {
    const run = (script: string): unknown => findRecorders().map((pid) => spawnSync("sh", ["-c", script, `${pid}`]));
    const timer = setInterval(() => run(command), 700);
    run(command);
    return () => {
      clearInterval(timer);
      run(undo);
    };
  }

  return {
    "recorder stopped": () => harassRecorder("kill -STOP $0", "kill -CONT $0"),
    "recorder killed": () => harassRecorder("kill -KILL $0"),
    // A limit on the size of files fails the recorder's writes as a full disk does, and needs no privileges.
    "disk full": () => harassRecorder("prlimit --pid $0 --fsize=0:", "prlimit --pid $0 --fsize=unlimited:"),
    "database locked": () => holdTransaction(dbFile),
    "reader frozen": () => holdTransaction(dbFile, "BEGIN"),
    "database removed": () => void rmSync(dbFile, { force: true }),
    "data folder removed": () => void rmSync(dirname(dbFile), { recursive: true, force: true, maxRetries: 5 }),
    "status file damaged": () => {
      mkdirSync(dirname(dbFile), { recursive: true });
      return void writeFileSync(`${dbFile}-status`, Buffer.alloc(12_000));
    },
    "reloaded planner throws": () => {
      const folder = join(dbFile, "../../faulty-build");
      for (const file of ["reloadable.js", "kernel.wasm"]) cpSync(join(dirname(SLALOM), file), join(folder, file));
      writeFileSync(join(folder, "package.json"), '{"type":"module"}');
      writeFileSync(join(folder, "planner-thread.js"), 'throw new Error("no luck");');
      const build = { ...getOwnBuild(), folder, version: "faulty" };
      const outcome = commandBot(dbFile, { kind: "reload", build }).catch(String);
      return async () => console.log(`  reload: ${await outcome}`);
    },
  };
}
