import { spawn } from "node:child_process";
import { makePlainText, readPlan, SIZE_LIMITS } from "@slalom/formats";
import { messageOf, PLAN_LENGTH, type Plan, type WireGame } from "@slalom/sim";

/** An outside program, with its budget. */
export interface Program {
  readonly command: string;
  /** How it wants the game. */
  readonly input: "cmd" | "text";
  readonly seconds: number;
  readonly threads: number;
}

export type ProgramResult =
  { readonly plan: Plan } | { readonly fault: "crash" | "overrun" | "illegal"; readonly detail: string };

/** What a planner may take beyond its budget, for starting up, before that is an overrun. */
export const GRACE_MS = 1000;
const KEPT_ERROR_CHARS = 300;

/** Runs an outside program on one game. The game goes to its standard input, and never into its command line. */
export function runProgram(
  program: Program,
  targets: WireGame,
  seed: number,
  signal: AbortSignal,
): Promise<ProgramResult> {
  const { TOKEN, SLALOM_PASSWORD, SLALOM_WEBHOOK, REDIS_URL, ...env } = process.env;
  const child = spawn(program.command, {
    shell: true,
    // A group of its own, so that whatever the shell started ends with it.
    detached: process.platform !== "win32",
    env: { ...env, SLALOM_SECONDS: `${program.seconds}`, SLALOM_SEED: `${seed}`, SLALOM_THREADS: `${program.threads}` },
  });

  return new Promise((resolve) => {
    const finish = (result: ProgramResult): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", onAbort);
      try {
        if (child.pid && process.platform !== "win32") process.kill(-child.pid, "SIGKILL");
        else child.kill("SIGKILL");
      } catch {
        // It has ended already.
      }
      resolve(result);
    };
    const onAbort = (): void => finish(failure("crash", "it was interrupted"));
    const allowed = program.seconds * 1000 + GRACE_MS;
    const timer = setTimeout(
      () => finish(failure("overrun", `it was still running after ${allowed / 1000} s`)),
      allowed,
    );
    signal.addEventListener("abort", onAbort);

    let [output, errors] = [Buffer.alloc(0), ""];
    child.stdout.on("data", (chunk: Buffer) => {
      output = Buffer.concat([output, chunk]);
      if (output.length > SIZE_LIMITS.plan) finish(failure("illegal", `it printed over ${SIZE_LIMITS.plan} bytes`));
    });
    child.stderr.on("data", (chunk: Buffer) => {
      errors = (errors + chunk).slice(-KEPT_ERROR_CHARS);
    });
    child.on("error", (error) => finish(failure("crash", error.message)));
    child.on("close", (code, killedBy) => {
      const lastLine = errors.trim().split("\n").at(-1);
      finish(
        code === 0
          ? parseOutput(output)
          : failure("crash", `it ended with ${killedBy ?? `code ${code}`}${lastLine ? `: ${lastLine}` : ""}`),
      );
    });
    // A program need not read its input.
    child.stdin
      .on("error", () => {})
      .end(program.input === "text" ? makePlainText(targets) : makeState(targets, program.seconds));
  });
}

function failure(fault: "crash" | "overrun" | "illegal", detail: string): ProgramResult {
  return { fault, detail };
}

function parseOutput(bytes: Buffer): ProgramResult {
  try {
    return { plan: readPlan({ name: "its output", bytes }).map(Number) };
  } catch (error) {
    return failure("illegal", messageOf(error));
  }
}

/** The state response at the reveal, with the budget as the time left. */
function makeState(targets: WireGame, seconds: number): string {
  const times = {
    optional_time: 0,
    plan_time: Math.round(seconds * 1000),
    can_submit_optional: false,
    is_set_optional: true,
  };
  return `${JSON.stringify({ game_id: 1, ...times, ...targets, plan_length: PLAN_LENGTH })}\n`;
}
