/** The best routes that one thread knows. It offers its own as plans, and exchanges routes with the other threads. */
import { comparePointSteps, evaluate } from "@slalom/sim";
import type { PlanningTask } from "../planner";
import type { Course } from "./course";
import { cutRoute, getAngles, getTime, type Route } from "./route";
import type { Splicer } from "./splicer";

/** What threads send each other. */
interface Message {
  readonly route: Route;
  readonly isRefined: boolean;
}

/** A route must be this much faster to count as new. */
const LEAST_GAIN = 1e-4;

export class SearchState {
  /** The best route in the contest's order among those that end in time, and the steps of its points. */
  best: Route | undefined;
  bestSteps: readonly number[] = [];
  /** Whether every hit of the best route has been optimised for ties. */
  isRefined = false;
  /** By points, and then by the points of the last lap. */
  private readonly fastest = new Map<number, Map<number, Route>>();
  private readonly triedGoals = new Set<number>();

  constructor(
    private readonly task: Pick<PlanningTask, "game" | "offer" | "peers">,
    private readonly course: Course,
    private readonly planLength: number,
    private readonly splicer: Pick<Splicer, "add">,
  ) {}

  get score(): number {
    return this.bestSteps.length;
  }

  /** The fastest route to exactly this many points for each size of last lap, fastest first. They may end after the plan does. */
  listFastest(points: number): Route[] {
    return [...(this.fastest.get(points)?.values() ?? [])].sort((a, b) => getTime(a) - getTime(b));
  }

  hasTried(goal: number): boolean {
    return this.triedGoals.has(goal);
  }

  /** A goal counts as tried once a pass of this thread has found a route to it, even a route that ends too late. */
  markTried(goal: number): void {
    this.triedGoals.add(goal);
  }

  /** Takes a route that this thread has solved. A route that ends too late still scores its beginning. */
  add(route: Route, isRefined = false): void {
    if (getTime(route) > this.planLength && getTime(route, 0) < this.planLength)
      this.add(cutRoute(route, this.planLength));
    const steps = this.course.listPointSteps(route);
    // The evaluator has the last word, since it also counts the targets that a route crosses by accident.
    if (this.compareWithBest(route, steps) < 0 && this.task.offer(getAngles(route)).score < steps.length) {
      const ends = evaluate(this.task.game, getAngles(route)).laps.map(({ end }) => end ?? Infinity);
      const real = this.course.endLapsAt(route, ends);
      if (real.hits.length < route.hits.length) this.add(real, isRefined);
    } else if (this.keep(route, isRefined)) this.task.peers.broadcast({ route, isRefined } satisfies Message);
  }

  /** Takes in what the other threads have broadcast. */
  receive(): void {
    for (let message = this.task.peers.receive(); message; message = this.task.peers.receive()) {
      const { route, isRefined } = message as Message;
      this.keep(route, isRefined);
    }
  }

  private compareWithBest(route: Route, steps: readonly number[]): number {
    return getTime(route) <= this.planLength ? comparePointSteps(steps, this.bestSteps) : 1;
  }

  /**
   * Returns whether the route is news: the fastest of its kind, the best in the contest's order, as good and newly refined,
   * or one with a new stretch for the splicer.
   */
  private keep(route: Route, isRefined: boolean): boolean {
    const steps = this.course.listPointSteps(route);
    const records = this.fastest.get(steps.length) ?? new Map<number, Route>();
    const record = records.get(this.course.countLastLap(route));
    const isFastest = !record || getTime(route) < getTime(record) - LEAST_GAIN;
    if (isFastest) this.fastest.set(steps.length, records.set(this.course.countLastLap(route), route));

    const order = this.compareWithBest(route, steps);
    const isBest = order < 0 || (order === 0 && isRefined && !this.isRefined);
    if (isBest) {
      this.best = route;
      this.bestSteps = steps;
      this.isRefined = isRefined;
    }
    return this.splicer.add(route) || isFastest || isBest;
  }
}
