/** What one thread knows of a game, and how that grows: by its own flights, and by those of the other threads. */
import { PLAN_LENGTH, type Random } from "@slalom/sim";
import type { PlanningTask } from "../planner";
import { BestRoutes } from "./best-routes";
import type { Gates } from "./gates";
import type { Kernel } from "./kernel";
import { FINISH, type LapEnd, LapGraph } from "./lap-graph";
import { cutFlight, type Flight, finishOf, type Route, writeFlight } from "./route";
import { TieBreaker } from "./ties";

/** An ending has up to a lap and this many points. */
const OVERHANG = 3;
/** A route that is late by less than this many steps may still be bent into time. */
const NEARLY_IN_TIME = 0.1;

export class Findings {
  readonly bestRoutes = new BestRoutes();
  readonly graph = new LapGraph();
  /** In points. */
  readonly longestEnding: number;
  /** The gates after this one are optional. */
  readonly lastRequired: number;
  private readonly ties: TieBreaker;
  private readonly gatePoints: readonly number[];

  constructor(
    readonly kernel: Kernel,
    readonly task: PlanningTask,
    { required, optional }: Gates,
  ) {
    this.ties = new TieBreaker(kernel, () => task.timeLeft() <= 0);
    this.gatePoints = [...required, ...optional].map(({ points }) => points);
    this.lastRequired = required.length - 1;
    this.longestEnding = kernel.lapPoints() + OVERHANG;
  }

  /** For a flight that is the kernel's route, and whose next gate ends a lap. */
  addLap(flight: Flight): LapEnd | undefined {
    const { ends, isNews } = this.learn(flight);
    if (isNews) this.task.peers.broadcast(flight);
    return ends.at(-1);
  }

  /** For a route that is the kernel's. It is offered as a plan, after bending up to `tieDepth` hits if it can win. */
  addRoute(found: Route, tieDepth: number): void {
    const { task, bestRoutes, ties } = this;
    const { isNews } = this.learn(found);
    const lateness = finishOf(found) - PLAN_LENGTH;
    const route = (lateness > 0 && lateness < NEARLY_IN_TIME && ties.hurry(found, 0)) || found;
    const isFastest = bestRoutes.keep(route);
    if (isFastest) task.offer(route.angles);
    if (isFastest || isNews) task.peers.broadcast(route);

    const lastStep = Math.ceil(finishOf(bestRoutes.to(route.goal) ?? route));
    if (route.goal === bestRoutes.score && finishOf(route) <= lastStep) this.offer(ties.sharpen(route, tieDepth));
  }

  retryTies(random: Random, count: number): void {
    for (let i = 0; i < count && this.task.timeLeft() > 0; i++) this.offer(this.ties.retry(random));
  }

  /** Takes in what the other threads have broadcast. */
  receive(): void {
    const next = (): Flight | Route | undefined =>
      this.task.timeLeft() > 0 ? (this.task.peers.receive() as Flight | undefined) : undefined;
    for (let found = next(); found; found = next()) {
      writeFlight(this.kernel, found);
      this.learn(found);
      if (!("goal" in found)) continue;
      this.bestRoutes.keep(found);
      if (finishOf(found) <= PLAN_LENGTH) this.ties.keep(found);
    }
  }

  private offer(sharpened: Route | undefined): void {
    if (!sharpened) return;
    this.task.offer(sharpened.angles);
    this.bestRoutes.keep(sharpened);
    this.task.peers.broadcast(sharpened);
  }

  /** Adds a flight's parts to the graph. It is news if it has the best first lap, lap or ending of its kind. */
  private learn(flight: Flight | Route): { ends: LapEnd[]; isNews: boolean } {
    const { graph } = this;
    const ends = this.lapEndsOf(flight);
    const records = ends.flatMap((end, i) => {
      const start = { after: end.hits.length - 1, from: end.gate, phase: finishOf(end) % 1, failures: 0 };
      const [next, left] = [ends[i + 1], "goal" in flight ? flight.goal - end.points : 0];
      return [
        finishOf(end) < PLAN_LENGTH && graph.addLapEnd(end) && i === 0,
        next &&
          graph.addPiece({
            ...start,
            flight: next,
            to: next.gate,
            points: next.points - end.points,
            cost: next.value - end.value,
          }),
        left > 0 &&
          left <= this.longestEnding &&
          graph.addPiece({ ...start, flight, to: FINISH, points: left, cost: finishOf(flight) - end.value }),
      ];
    });
    return { ends, isNews: records.some(Boolean) };
  }

  private lapEndsOf(flight: Flight | Route): LapEnd[] {
    const { kernel, gatePoints, lastRequired } = this;
    const { hits } = flight;
    let points = gatePoints[lastRequired] ?? 0;
    return hits.flatMap(({ gate }, i) => {
      points += gatePoints[gate] ?? 0;
      const nextGate = hits[i + 1]?.gate ?? ("goal" in flight ? FINISH : lastRequired);
      if (nextGate !== lastRequired) return [];
      return { ...cutFlight(flight, i + 1), gate, points, value: kernel.lapEndValue(i) };
    });
  }
}
