/** The one way to standard output, so that no failed or short write goes unnoticed. */
import { writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { getSystemErrorMap } from "node:util";

/** Resolves once more can be written. A failure ends the process. */
export async function writeOutput(data: string | Uint8Array): Promise<void> {
  try {
    // For a file, Node's stream writes once and ignores a short count. This goes on until it has an error to report.
    if (!(process.stdout instanceof Socket)) return writeFileSync(1, data);
    await new Promise((resolve, reject) => process.stdout.write(data, (error) => (error ? reject(error) : resolve(0))));
  } catch (error) {
    const { code, errno = 0, message } = error as NodeJS.ErrnoException;
    // A reader such as `head` may leave early. That is no failure.
    if (code === "EPIPE") process.exit();
    process.stderr.write(`error: cannot write to standard output: ${getSystemErrorMap().get(errno)?.[1] ?? message}\n`);
    process.exit(1);
  }
}

/** Waits for what has been written. A command that wrote nothing, such as a bot whose terminal has closed, cannot fail here. */
export async function flushOutput(): Promise<void> {
  if (process.stdout.writableLength > 0) await writeOutput("");
}
