import type { Kernel } from "./kernel";
import { type Route, readRoute, writeRoute } from "./route";

/** A hit is hurried by bending from this many steps before it. */
const RUN_UP_STEPS = 14;

/**
 * Bends routes to win ties. Only the step of a point counts, so the last hit has slack until its step ends. That slack
 * is spent on moving the hit before it into an earlier step, what is left on the one before that, and so on. Between
 * strong planners, ties often go on for twenty points and more.
 */
export class TieBreaker {
  /** The best route so far in the contest's order: its goal, and the step of each hit from the last one back. */
  private best = { goal: 0, steps: [] as number[] };

  constructor(
    private readonly kernel: Kernel,
    private readonly isTimeUp: () => boolean,
  ) {}

  /** Works back through at most `depth` hits. Returns nothing as soon as the route has lost to the best. */
  sharpen(route: Route, depth: number): Route | undefined {
    let best = route;
    let isAhead = route.goal > this.best.goal;
    const stepOf = (back: number): number => Math.ceil(best.hits.at(-1 - back)?.time ?? 0);

    for (let back = 0; back < Math.min(depth, route.hits.length) && !this.isTimeUp(); back++) {
      // The beam has made the last hit as early as it can be.
      for (let hurried = back > 0 && this.hurry(best, back); hurried; hurried = this.hurry(best, back)) best = hurried;
      const lead = (this.best.steps[back] ?? Infinity) - stepOf(back);
      if (!isAhead && lead < 0) return undefined;
      isAhead ||= lead > 0;
    }
    if (isAhead) this.best = { goal: route.goal, steps: best.hits.slice(-depth).map((_, back) => stepOf(back)) };
    return best;
  }

  /** The route with one hit a step earlier and none after it in a later step, if Newton's method finds one. */
  private hurry(route: Route, back: number): Route | undefined {
    const { kernel } = this;
    const index = route.hits.length - 1 - back;
    const due = Math.ceil(route.hits[index]?.time ?? 0) - 1;
    if (due < 1) return undefined;

    const hits = route.hits.map((hit, i) =>
      i < index ? hit : { ...hit, due: i === index ? due : Math.ceil(hit.time) },
    );
    writeRoute(kernel, { ...route, hits });
    return kernel.bendTail(Math.max(0, due - RUN_UP_STEPS)) ? readRoute(kernel, route.goal) : undefined;
  }
}
