import { setFlagsFromString } from "node:v8";

/**
 * Prisma's query compiler is WebAssembly. V8 starts to optimise it at the first query, and the process cannot exit until
 * that is done, which doubles the time of a short command. The planners need their code optimised, so they must not call this.
 */
export function delayWasmOptimisation(): void {
  setFlagsFromString("--wasm-tiering-budget=2000000000");
}
