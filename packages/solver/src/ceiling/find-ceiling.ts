import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Game } from "@slalom/sim";
import { locateBuiltFile } from "../built-file";
import { checkGame } from "../check-game";
import type { Ceiling } from "./compute-ceiling";

/** Takes a few seconds, on a thread of its own. */
export async function findCeiling(
  game: Game,
  { isBackground, signal }: { isBackground?: boolean; signal?: AbortSignal } = {},
): Promise<Ceiling> {
  checkGame(game);
  const worker = new Worker(locateBuiltFile("ceiling-thread.js"), { workerData: { game, isBackground } });
  const [ceiling] = await once(worker, "message", { signal }).finally(() => worker.terminate());
  return ceiling;
}
