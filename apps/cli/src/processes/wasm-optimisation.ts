import { setFlagsFromString } from "node:v8";
import type { Database } from "@slalom/db";

/** Roughly how many bytes of a WebAssembly function's code run before V8 optimises it. `usual` is Node 20's own value. */
const TIERING_BUDGET = { usual: 1_800_000, raised: 2_000_000_000 };

/**
 * Prisma's query compiler is WebAssembly. V8 would start to optimise it at the first query, which takes more CPU time than
 * most commands do. A module keeps the budget that it was loaded with, so call this before any planner is started.
 */
export async function connectWithoutOptimising(db: Database): Promise<void> {
  setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGET.raised}`);
  await db.$connect().finally(() => setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGET.usual}`));
}
