// Runs a command in the test's own process, which is several times cheaper than starting one. It suits the commands that
// only read and write files. A command that plays needs its own signals and threads,
// so use `@slalom/testing/processes` for those.
import { join } from "node:path";
import { Readable } from "node:stream";
import { SETTING } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { vi } from "vitest";
import { runCommand } from "../../apps/cli/src/run-command";

/** It borrows the process's streams, folder and environment, so only one command can run at a time. */
export async function slalom(args, { input = "", cwd = scratch() } = {}) {
  const printed = { stdout: "", stderr: "" };
  const spies = ["stdout", "stderr"].map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((text, done) => {
      printed[stream] += Buffer.from(text);
      done?.();
      return true;
    }),
  );
  spies.push(vi.spyOn(process, "stdin", "get").mockReturnValue(Readable.from([Buffer.from(input)])));
  for (const name of Object.keys(process.env)) if (SETTING.test(name)) vi.stubEnv(name, undefined);
  vi.stubEnv("SLALOM_DATA", join(cwd, "data"));
  const root = process.cwd();
  process.chdir(cwd);
  try {
    await runCommand(args.map(String));
    return { code: process.exitCode ?? 0, ...printed };
  } finally {
    process.exitCode = undefined;
    process.chdir(root);
    vi.unstubAllEnvs();
    for (const spy of spies) spy.mockRestore();
  }
}

/** Runs a command that must succeed, and returns what it printed. */
export async function output(args, options) {
  const { code, stdout, stderr } = await slalom(args, options);
  if (code !== 0) throw new Error(`slalom ${args.join(" ")} ended with ${code}: ${stderr}`);
  return stdout;
}

export const json = async (args, options) => JSON.parse(await output(args, options));
