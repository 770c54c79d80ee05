import { InputError } from "@slalom/runtime";
import { whenAborted } from "@slalom/runtime/supervisor";
import type { Settings } from "../settings";
import { Supervisor } from "./supervisor";

interface Options {
  readonly command: unknown;
  readonly flags: { planner: readonly string[]; policy: string; threads: number; seed: number; watch?: true };
  readonly settings: Settings;
  readonly dbFile: string;
  readonly practice?: { speed: number; finalGameId: number };
  readonly signal: AbortSignal;
}

export function superviseBot({ flags, settings, dbFile, practice, signal }: Options) {
  const { planner, policy, threads, seed, watch } = flags;
  const { GAME_SERVER = "", TOKEN = "" } = settings;
  const bot = new Supervisor({
    command: "bot",
    flags: { ...(watch ? { watch } : { planner }), policy, threads, seed, db: dbFile, speed: practice?.speed },
    env: { GAME_SERVER, TOKEN, SLALOM_SUPERVISOR: `${process.pid}`, SLALOM_FINAL_GAME: `${practice?.finalGameId}` },
  });
  void whenAborted(signal).then(() => bot.stop(String(signal.reason)));
  const done = bot.done.then((end) => end === "refused" && Promise.reject(new InputError("the bot did not start")));
  return { started: bot.firstBeat, done };
}
