import { spawn } from "node:child_process";
import { makePlainText, readPlan, SIZE_LIMITS } from "@slalom/protocol/files";
import { messageOf, PLAN_LENGTH, parseGame, type SpelledGame } from "@slalom/sim";
import { failedTrial, GRACE_MS, judgePlan, type Trial } from "@slalom/solver/experiment";
import type { ProgramSide } from "./sides";

const KEPT_ERROR_CHARS = 300;

/** Runs an outside program on one game. The game goes to its standard input, and never into its command line. */
export function playProgram(
  side: ProgramSide,
  targets: SpelledGame,
  seed: number,
  signal: AbortSignal,
): Promise<Trial> {
  const { TOKEN, SLALOM_PASSWORD, REDIS_URL, ...env } = process.env;
  const child = spawn(side.command, {
    shell: true,
    // A group of its own, so that whatever the shell started ends with it.
    detached: process.platform !== "win32",
    env: { ...env, SLALOM_SECONDS: `${side.seconds}`, SLALOM_SEED: `${seed}`, SLALOM_THREADS: `${side.threads}` },
  });

  return new Promise((resolve) => {
    const finish = (trial: Trial): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", onAbort);
      try {
        if (child.pid && process.platform !== "win32") process.kill(-child.pid, "SIGKILL");
        else child.kill("SIGKILL");
      } catch {
        // It has ended already.
      }
      resolve(trial);
    };
    const onAbort = (): void => finish(failedTrial("crash", "it was interrupted"));
    const allowed = side.seconds * 1000 + GRACE_MS;
    const timer = setTimeout(
      () => finish(failedTrial("overrun", `it was still running after ${allowed / 1000} s`)),
      allowed,
    );
    signal.addEventListener("abort", onAbort);

    let [output, errors] = [Buffer.alloc(0), ""];
    child.stdout.on("data", (chunk: Buffer) => {
      output = Buffer.concat([output, chunk]);
      if (output.length > SIZE_LIMITS.plan) finish(failedTrial("illegal", `it printed over ${SIZE_LIMITS.plan} bytes`));
    });
    child.stderr.on("data", (chunk: Buffer) => {
      errors = (errors + chunk).slice(-KEPT_ERROR_CHARS);
    });
    child.on("error", (error) => finish(failedTrial("crash", error.message)));
    child.on("close", (code, killedBy) => {
      const lastWords = errors.trim().split("\n").at(-1);
      finish(
        code === 0
          ? judge(targets, output)
          : failedTrial("crash", `it ended with ${killedBy ?? `code ${code}`}${lastWords ? `: ${lastWords}` : ""}`),
      );
    });
    // A program need not read its input.
    child.stdin
      .on("error", () => {})
      .end(side.input === "text" ? makePlainText(targets) : makeState(targets, side.seconds));
  });
}

function judge(targets: SpelledGame, bytes: Buffer): Trial {
  try {
    return judgePlan(parseGame(targets), readPlan({ name: "its output", bytes }).map(Number));
  } catch (error) {
    return failedTrial("illegal", messageOf(error));
  }
}

/** The state response at the reveal, with the budget as the time left. */
function makeState(targets: SpelledGame, seconds: number): string {
  const times = {
    optional_time: 0,
    plan_time: Math.round(seconds * 1000),
    can_submit_optional: false,
    is_set_optional: true,
  };
  return `${JSON.stringify({ game_id: 1, ...times, ...targets, plan_length: PLAN_LENGTH })}\n`;
}
