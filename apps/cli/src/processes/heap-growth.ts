import { setFlagsFromString } from "node:v8";

/**
 * Where memory is plentiful, V8 lets garbage pile up to four times the live heap. The bot's live heap is small, so
 * it can afford to collect sooner, which keeps its memory level for the length of a contest.
 */
export function limitHeapGrowth(): void {
  setFlagsFromString("--heap-growing-percent=30");
}
