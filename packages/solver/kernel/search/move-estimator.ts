/** Estimates with the spline model alone, which takes a fraction of the time of solving a move with real steps. */
import { all, findLane, LANES, mul, smallest } from "../arithmetic";
import { allocate, Records } from "../records";
import { countBowls } from "../tables/envelope";
import { GameTables } from "../tables/game-tables";
import { Legs, TIMINGS } from "../tables/legs";
import { Bowl, Fan, Timing } from "../tables/spline";
import { BeamNode } from "./beam-node";

/** In place of the gate after: the move takes the last point. */
export const NO_GATE = -1;

/** A move takes a node to the gate that it heads for, and chooses the gate after that. */
@unmanaged
export class Move {
  node!: BeamNode;
  /** The gate before the one that the move hits, and the gate after it. */
  last: i32 = 0;
  after: i32 = 0;
  /** The entry of the game tables for the state after `after`. */
  entry: i32 = 0;
  /** The estimates of the leg's duration, of the velocity at its end, and of the node's value after the move. */
  duration: f32 = 0;
  vx: f32 = 0;
  vy: f32 = 0;
  value: f32 = 0;
  /** How often it has been solved. */
  attempts: i32 = 0;
  /** How much higher than the estimate its best value came out. */
  error: f32 = 0;
}

export class MoveEstimator {
  private readonly timing: Timing = allocate<Timing>();
  private readonly arrivalTiming: Timing = allocate<Timing>();
  private readonly arrivals: Records<Bowl> = new Records<Bowl>(LANES);
  private readonly fan: Fan = allocate<Fan>();
  private readonly exit: Bowl = allocate<Bowl>();
  private cheapestArrival: i32 = 0;

  constructor(
    private readonly legs: Legs,
    private readonly tables: GameTables,
  ) {}

  /** Prepares `estimate` for a node: its cost so far at the gate that it heads for, at four durations of that leg. */
  prepare(node: BeamNode): void {
    this.legs.time(node.last, node.next, mul(all(node.duration), f32x4(0.85, 1, 1.18, 1.42)), this.arrivalTiming);
    this.fan.carry(node.arrival, this.arrivalTiming, this.legs.corrections.get(node.previous, node.last, node.next));
    for (let lane = 0; lane < LANES; lane++) this.fan.extract(lane, this.arrivals.at(lane));
    this.cheapestArrival = findLane(this.fan.c, smallest(this.fan.c));
  }

  /** Fills in the estimates of a move whose other fields are set. */
  estimate(move: Move): void {
    const fan = this.fan;
    const exit = this.exit;
    const leastArrival = this.arrivals.at(this.cheapestArrival).c;
    let bestLane = this.cheapestArrival;
    let best = move.after === NO_GATE ? leastArrival : <f32>Infinity;
    exit.set(0, 0, 0, 0);
    const span = move.after === NO_GATE ? 0 : this.tables.entries.at(move.entry).span;
    for (let i = 0; i < countBowls(span); i++) {
      const bowl = this.tables.store.get(span, i);
      const correction = this.correctExit(move, bowl);
      for (let index = 0; index < TIMINGS; index++) {
        fan.carry(bowl, this.legs.getTiming(move.node.next, move.after, index), correction);
        if (smallest(fan.c) + leastArrival > best) continue;
        for (let lane = 0; lane < LANES; lane++) {
          const totals = fan.meet(this.arrivals.at(lane));
          if (!(smallest(totals) < best)) continue;
          best = smallest(totals);
          bestLane = lane;
          fan.extract(findLane(totals, best), exit);
        }
      }
    }
    const arrival = this.arrivals.at(bestLane);
    move.value = best;
    move.duration = this.arrivalTiming.getDuration(bestLane);
    move.vx = (arrival.q * arrival.mx + exit.q * exit.mx) / (arrival.q + exit.q);
    move.vy = (arrival.q * arrival.my + exit.q * exit.my) / (arrival.q + exit.q);
  }

  /**
   * Sets `exit` to the cheapest cost to go after a move whose hit has the given velocity: the best of the next entry's
   * bowls, carried back over the next leg at its best duration. Returns that duration.
   */
  chooseExit(move: Move, vx: f32, vy: f32, exit: Bowl): f32 {
    exit.set(0, 0, 0, 0);
    if (move.after === NO_GATE) return 0;
    const fan = this.fan;
    const span = this.tables.entries.at(move.entry).span;
    let best: f32 = Infinity;
    let bestBowl = this.tables.store.get(span, 0);
    let duration: f32 = 1;
    for (let i = 0; i < countBowls(span); i++) {
      const bowl = this.tables.store.get(span, i);
      const correction = this.correctExit(move, bowl);
      for (let index = 0; index < TIMINGS; index++) {
        const timing = this.legs.getTiming(move.node.next, move.after, index);
        fan.carry(bowl, timing, correction);
        const costs = fan.at(vx, vy);
        if (!(smallest(costs) < best)) continue;
        best = smallest(costs);
        bestBowl = bowl;
        duration = timing.getDuration(findLane(costs, best));
      }
    }
    // Two finer grids around the best duration.
    for (let step: f32 = 0.045; step > 0.01; step /= 3) {
      const factors = f32x4(1 - 1.5 * step, 1 - 0.5 * step, 1 + 0.5 * step, 1 + 1.5 * step);
      this.legs.time(move.node.next, move.after, mul(all(duration), factors), this.timing);
      fan.carry(bestBowl, this.timing, this.correctExit(move, bestBowl));
      const costs = fan.at(vx, vy);
      const lane = findLane(costs, smallest(costs));
      fan.extract(lane, exit);
      duration = this.timing.getDuration(lane);
    }
    return duration;
  }

  /** The corrections of the next two legs, which the next entry's bowls do not include. */
  private correctExit(move: Move, bowl: Bowl): f32 {
    const corrections = this.legs.corrections;
    const next = move.node.next;
    return corrections.get(move.last, next, move.after) + corrections.get(next, move.after, bowl.neighbour);
  }
}
