import type { AppRouter } from "./app-router";

export type Caller = ReturnType<AppRouter["createCaller"]>;

// Next bundles the pages apart from the server around them, so the two can share only what is global.
const shared = globalThis as { slalomCaller?: Caller };

export function shareCaller(caller: Caller): void {
  shared.slalomCaller = caller;
}

/** The routers, for a page that is rendered on the server. */
export function pageCaller(): Caller {
  if (!shared.slalomCaller) throw new Error("The pages have to be served by `slalom web`, or by `npm run dev`.");
  return shared.slalomCaller;
}
