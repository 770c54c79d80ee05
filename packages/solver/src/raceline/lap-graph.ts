/**
 * What all passes have found, as a graph: its nodes are flights to the end of a lap, and its edges are pieces of flights.
 *
 * The game is the same after any whole number of steps, so a lap or an ending that was flown once serves wherever a
 * flight comes from the same gate at about the same fraction of a step. Dynamic programming over those real costs then
 * settles what a table of one lap cannot: which laps to fly so that the game ends in a stretch rich in points.
 */
import { type Flight, finishOf } from "./route";

/** A flight whose next gate ends a lap. */
export interface LapEnd extends Flight {
  /** The gate of its last hit. */
  readonly gate: number;
  /** Counting the gate that ends the lap. */
  readonly points: number;
  /** Its time plus its cost to go, in steps. */
  readonly value: number;
}

/** The part of a flight that follows its hit `after`, up to the next lap's end or the last point of the game. */
export interface Piece {
  readonly flight: Flight;
  readonly after: number;
  readonly from: number;
  /** A gate, or `FINISH`. */
  readonly to: number;
  /** The fraction of a step at which it starts. */
  readonly phase: number;
  /** What it adds to the points and to the value. */
  readonly points: number;
  readonly cost: number;
  /** How often in a row it could not be joined on. */
  failures: number;
}

/** The least cost from a lap's end to the goal. */
export type CostToGo = (gate: number, points: number) => number;

export const FINISH = -1;
/** For each gate and number of points. */
const KEPT_FLIGHTS = 3;
/** An edge keeps a piece for each of this many ranges of phases, unless it costs this much more than the best. */
const PHASE_RANGES = 6;
const COST_SPREAD = 0.8;
/** Flights whose times differ by less are the same flight, solved twice. */
const SAME = 0.04;
/** More than any gate's number. */
export const GATE_LIMIT = 32;

/** The pieces that lead from one gate to another with the same points: the cheapest for each range of phases. */
interface Edge extends Pick<Piece, "from" | "to" | "points"> {
  cost: number;
  readonly pieces: Map<number, Piece>;
}

export class LapGraph {
  private readonly nodes = new Map<string, LapEnd[]>();
  private readonly edges = new Map<string, Edge>();

  /** The flight with the least `rank`, unless every one's is infinite. */
  bestBy(rank: (end: LapEnd) => number): LapEnd | undefined {
    let [best, least]: [LapEnd | undefined, number] = [undefined, Infinity];
    for (const end of [...this.nodes.values()].flat()) {
      const value = rank(end);
      if (value < least) [best, least] = [end, value];
    }
    return best;
  }

  piecesFrom(gate: number): Piece[] {
    return [...this.edges.values()].flatMap(({ from, pieces, cost }) =>
      from === gate ? [...pieces.values()].filter((piece) => piece.cost < cost + COST_SPREAD) : [],
    );
  }

  /** Returns whether it is the best yet with its points and gate. */
  addLapEnd(end: LapEnd): boolean {
    const key = `${end.gate} ${end.points}`;
    const isTwin = (other: LapEnd): boolean => Math.abs(finishOf(other) - finishOf(end)) < SAME;
    const kept = this.nodes.get(key) ?? [];
    if (kept.some((other) => isTwin(other) && other.value <= end.value)) return false;
    this.nodes.set(
      key,
      [end, ...kept.filter((other) => !isTwin(other))].sort((a, b) => a.value - b.value).slice(0, KEPT_FLIGHTS),
    );
    return end.value < (kept[0]?.value ?? Infinity) - SAME;
  }

  /** Returns whether it is the cheapest yet between its gates. */
  addPiece(piece: Piece): boolean {
    const { from, to, points, cost } = piece;
    const edge = this.edges.get(`${from} ${to} ${points}`) ?? { from, to, points, cost: Infinity, pieces: new Map() };
    this.edges.set(`${from} ${to} ${points}`, edge);
    const [bin, isRecord] = [Math.floor(piece.phase * PHASE_RANGES), cost < edge.cost - SAME];
    if (cost < Math.min(edge.cost + COST_SPREAD, edge.pieces.get(bin)?.cost ?? Infinity)) edge.pieces.set(bin, piece);
    edge.cost = Math.min(edge.cost, cost);
    return isRecord;
  }

  hasEnding(gate: number, points: number): boolean {
    return this.edges.has(`${gate} ${FINISH} ${points}`);
  }

  /** The steps that a point takes in the best lap. */
  pace(): number {
    return Math.min(
      ...[...this.edges.values()].map(({ to, cost, points }) => (to === FINISH ? Infinity : cost / points)),
    );
  }

  /** `guess` prices an ending that has not been flown, by its gate and its points. */
  costsToGo(goal: number, guess: CostToGo = () => Infinity): CostToGo {
    const laps = [...this.edges.values()].filter(({ to }) => to !== FINISH);
    const known = new Map<number, number>();
    const costToGo: CostToGo = (gate, points) => {
      if (points >= goal) return Infinity;
      let cost = known.get(points * GATE_LIMIT + gate);
      if (cost !== undefined) return cost;
      cost = this.edges.get(`${gate} ${FINISH} ${goal - points}`)?.cost ?? guess(gate, goal - points);
      for (const lap of laps)
        if (lap.from === gate) cost = Math.min(cost, lap.cost + costToGo(lap.to, points + lap.points));
      known.set(points * GATE_LIMIT + gate, cost);
      return cost;
    };
    return costToGo;
  }

  endings(): Edge[] {
    return [...this.edges.values()].filter(({ to }) => to === FINISH);
  }
}
