import { between, type Random } from "@slalom/sim";
import type { Kernel } from "./kernel";
import { type Route, readFlight, writeFlight } from "./route";

/** One way to go about hurrying a hit. Where one fails, another often works. */
interface Method {
  /** It bends from this many steps before the hit. */
  readonly runUp: number;
  /** How far before its step's end a due hit aims. */
  readonly margin: number;
  readonly graze: number;
  readonly tuningRounds: number;
}

const USUAL: Method = { runUp: 14, margin: 0.004, graze: 0.98, tuningRounds: 0 };
/** A hit that is further into its step than this is not worth another try. */
const NEAR = 0.6;
/** After a hit has been hurried, this many before it are tried at once. */
const FOLLOW_UP = 10;

function drawMethod(random: Random): Method {
  return {
    runUp: Math.round(5 * 20 ** random()),
    margin: 0.001 * 20 ** random(),
    graze: between(random, 0.94, 1),
    tuningRounds: Math.floor(5 * random()),
  };
}

const stepOf = ({ hits }: Route, back: number): number => Math.ceil(hits.at(-1 - back)?.time ?? 0);

/**
 * Bends routes to win ties. Only the step of a point counts, so the last hit has slack until its step ends. That slack
 * is spent on moving the hit before it into an earlier step, what is left on the one before that, and so on. Between
 * strong planners, ties often go on for twenty points and more.
 */
export class TieBreaker {
  /** The best route so far in the contest's order. */
  private best: Route | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly isTimeUp: () => boolean,
  ) {}

  /** Takes a route as it is. Returns whether it is the best so far. */
  keep(route: Route): boolean {
    const { best } = this;
    const back = route.hits.findIndex((_, i) => stepOf(route, i) !== (best ? stepOf(best, i) : 0));
    const isBest =
      !best ||
      route.goal > best.goal ||
      (route.goal === best.goal && back >= 0 && stepOf(route, back) < stepOf(best, back));
    if (isBest) this.best = route;
    return isBest;
  }

  /** Works back through the hits from `from` to `depth`. Returns nothing as soon as the route has lost to the best. */
  sharpen(route: Route, depth: number, from = 1): Route | undefined {
    const rival = this.best?.goal === route.goal ? this.best : undefined;
    let [sharp, isAhead] = [route, !rival];
    for (let back = 0; back < Math.min(depth, route.hits.length) && !this.isTimeUp(); back++) {
      for (let next = back >= from && this.hurry(sharp, back, USUAL); next; next = this.hurry(sharp, back, USUAL))
        sharp = next;
      const lead = rival ? stepOf(rival, back) - stepOf(sharp, back) : 0;
      if (!isAhead && lead < 0) return undefined;
      isAhead ||= lead > 0;
    }
    return this.keep(sharp) ? sharp : undefined;
  }

  /** Tries again to hurry one hit of the best route, by a random method. Later hits count more, and are tried more often. */
  retry(random: Random): Route | undefined {
    const { best } = this;
    const hits = best?.hits.toReversed() ?? [];
    const near = [...hits.keys()].filter((back) => (hits[back]?.time ?? 0) % 1 < NEAR);
    const back = near[Math.floor(near.length * random() ** 2)];
    const hurried = best && back !== undefined && this.hurry(best, back, drawMethod(random));
    return hurried ? this.sharpen(hurried, back + FOLLOW_UP, back) : undefined;
  }

  /** The route with one hit a step earlier and none after it in a later step, if Newton's method finds one. */
  hurry(route: Route, back: number, { runUp, margin, graze, tuningRounds }: Method = USUAL): Route | undefined {
    const { kernel } = this;
    const [index, due] = [route.hits.length - 1 - back, stepOf(route, back) - 1];
    if (due < 1) return undefined;

    const hits = route.hits.map((hit, i) =>
      i < index ? hit : { ...hit, due: i === index ? due : Math.ceil(hit.time) },
    );
    writeFlight(kernel, { ...route, hits });
    kernel.setDueMargin(margin);
    return kernel.bendTail(Math.max(0, due - runUp), graze, tuningRounds)
      ? { ...route, ...readFlight(kernel) }
      : undefined;
  }
}
