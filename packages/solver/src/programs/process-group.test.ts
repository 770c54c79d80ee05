import { python } from "@slalom/testing/optional-parts";
import { Program } from "@slalom/testing/processes";
import { expect, test } from "vitest";

/** Runs Node as the process that inherits every orphan below it, as process 1 of a container does. */
const AS_SUBREAPER =
  "import ctypes, os, sys; ctypes.CDLL(None).prctl(36, 1, 0, 0, 0); os.execv(sys.argv[1], sys.argv[1:])";
/** Runs each command until it ends or prints. Once Node has no more children to wait for, prints how many it still has. */
const SCRIPT = `
  import { readFileSync } from "node:fs";
  import { once } from "node:events";
  import { createJiti } from "jiti";
  const { spawnGroup } = await createJiti(import.meta.url).import("./packages/solver/src/programs/process-group.ts");
  for (const command of process.argv.slice(1)) {
    const group = await spawnGroup(command, {});
    group.stdin.end();
    await Promise.race([group.ended, once(group.stdout, "data")]);
    group.stop(60_000);
    for (const stream of [group.stdout, group.stderr]) stream.resume();
    await once(process, "beforeExit");
    console.log(readFileSync("/proc/thread-self/children", "utf8").split(" ").length - 1);
  }`;

test.skipIf(!python || process.platform !== "linux")(
  "a program that ends, fails or is stopped leaves no zombie, unless it orphans a child itself",
  async () => {
    const commands = ["true", "exit 3", "no-such-program", "yes", "yes; true", "yes | cat", "exec yes"];
    const args = ["-c", AS_SUBREAPER, process.execPath, "--input-type=module", "-e", SCRIPT];
    // The shell waits until its child runs. A child that has only just been forked can miss a signal.
    const orphaning = "{ sh -c 'echo; exec sleep 99 >/dev/null' & } | read _";
    const program = new Program(python, [...args, ...commands, orphaning], { cwd: "." });
    expect(await program.ended).toMatchObject({ stdout: `${"0\n".repeat(commands.length)}1\n`, stderr: "" });
  },
);
