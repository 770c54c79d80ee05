/**
 * Builds new routes from stretches of known ones, by a shortest-path search over the points taken so far.
 *
 * Every lap meets the same gates, so a stretch that went well once can be flown in every lap. A close group of gates can
 * be taken quickly only at one fraction of a step, so a stretch moves by whole steps alone. It may follow any stretch
 * that ends at the same place in a lap, at nearly the same fraction of a step and with nearly the same velocity.
 */
import type { Course } from "./course";
import type { Parameters } from "./parameters";
import { getTime, getVelocity, joinRoutes, type Route } from "./route";

/** A hit at which routes can be joined. */
interface Joint {
  readonly index: number;
  /** One number for the gate, and for the gates that its lap has passed. */
  readonly place: number;
  readonly time: number;
  readonly vx: number;
  readonly vy: number;
}

/** The part of a route from one joint to the next. */
interface Stretch {
  readonly route: Route;
  readonly start: Joint;
  readonly end: Joint;
  readonly points: number;
}

/** Stretches in a row from the origin. The last one is flown `delay` steps later than in its own route, and ends at `time`. */
interface Chain {
  readonly before?: Chain;
  readonly stretch: Stretch;
  readonly delay: number;
  readonly time: number;
}

const ORIGIN: Joint = { index: -1, place: -1, time: 0, vx: 0, vy: 0 };
/** A joint needs a leg of this many steps after it, in which the difference between the two routes is made up. */
const SHORTEST_LEG = 1.2;
/** A stretch may start this many steps before the previous one has ended. */
const MOST_OVERLAP = 0.02;
/** Two stretches that differ by less than this in their times and velocities count as one. */
const GRAIN = 0.05;
/** These bound the search: the latest stretches from one place, and the fastest chains to one place and number of points. */
const MOST_STRETCHES = 100;
const MOST_CHAINS = 10;
/** A chain that is this many steps behind the fastest with its points does not go on. */
const MOST_LAG = 12;

export class Splicer {
  /** By the place at which they start, and then by what makes them differ. */
  private readonly stretches = new Map<number, Map<string, Stretch>>();
  private hasNews = false;

  constructor(
    private readonly course: Course,
    private readonly parameters: Parameters,
  ) {}

  /** Returns whether the route has a new stretch. A route that is bent for the tie-break is no model for other laps. */
  add(route: Route): boolean {
    if (route.hits.some(({ dueForce }) => dueForce > 0)) return false;
    let isNew = false;
    let start = ORIGIN;
    let pointsBefore = 0;
    for (const [index, { points, lapGates }] of this.course.listPositions(route).entries()) {
      const time = getTime(route, index);
      if (getTime(route, index + 1) - time < SHORTEST_LEG) continue;
      const place = lapGates * this.course.numGates + (route.hits[index]?.gate ?? 0);
      const end = { index, place, time, ...getVelocity(route, time) };
      const traits = [start.time % 1, end.time - start.time, start.vx, start.vy, end.vx, end.vy];
      const key = `${place} ${traits.map((trait) => Math.round(trait / GRAIN))}`;
      const known = this.stretches.get(start.place) ?? new Map<string, Stretch>();
      if (!known.delete(key)) isNew = true;
      this.stretches.set(start.place, known.set(key, { route, start, end, points: points - pointsBefore }));
      if (known.size > MOST_STRETCHES) known.delete(known.keys().next().value ?? "");
      start = end;
      pointsBefore = points;
    }
    this.hasNews ||= isNew;
    return isNew;
  }

  /**
   * The fastest routes to the `count` highest numbers of points that are reached before `horizon`, highest first. There are
   * none unless a stretch is new since the last call. A route's position jumps at each joint, until the kernel has solved it.
   */
  findRoutes(horizon: number, count: number): Route[] {
    if (!this.hasNews) return [];
    this.hasNews = false;
    const fastest: Chain[] = [];
    const layers: Map<number, Chain[]>[] = [];
    const offer = (chain: Chain, points: number): void => {
      const least = fastest[points]?.time ?? Infinity;
      if (chain.time > Math.min(horizon, least + MOST_LAG)) return;
      if (chain.time < least) fastest[points] = chain;
      const { place } = chain.stretch.end;
      const layer = layers[points] ?? new Map<number, Chain[]>();
      const chains = layer.get(place) ?? [];
      if (chain.time >= (chains[MOST_CHAINS - 1]?.time ?? Infinity)) return;
      layers[points] = layer.set(place, [...chains, chain].sort((a, b) => a.time - b.time).slice(0, MOST_CHAINS));
    };
    for (const stretch of this.stretches.get(ORIGIN.place)?.values() ?? [])
      offer({ stretch, delay: 0, time: stretch.end.time }, stretch.points);
    for (let points = 0; points < layers.length; points++) {
      for (const [place, chains] of layers[points] ?? []) {
        for (const stretch of this.stretches.get(place)?.values() ?? []) {
          const before = chains.find((chain) => this.canJoin(chain, stretch.start));
          if (!before) continue;
          const delay = Math.round(before.time - stretch.start.time);
          offer({ before, stretch, delay, time: stretch.end.time + delay }, points + stretch.points);
        }
      }
    }
    return fastest.slice(-count).flatMap(assembleRoute).reverse();
  }

  private canJoin({ stretch: { end }, time }: Chain, start: Joint): boolean {
    const { jointWait, jointSpeed } = this.parameters;
    const wait = start.time - time - Math.round(start.time - time);
    const isInTime = wait >= -MOST_OVERLAP && wait <= jointWait;
    return isInTime && (end.vx - start.vx) ** 2 + (end.vy - start.vy) ** 2 <= jointSpeed ** 2;
  }
}

function assembleRoute({ before, stretch, delay }: Chain): Route {
  const { route, start, end } = stretch;
  if (before?.stretch.end === start) return assembleRoute({ ...before, stretch: { ...before.stretch, end } });
  const ending = { steps: route.steps, hits: route.hits.slice(0, end.index + 1) };
  if (!before) return ending;
  const beginning = assembleRoute(before);
  return joinRoutes(beginning, beginning.hits.length - 1, ending, start.index, delay);
}
