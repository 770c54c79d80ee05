/**
 * A beam search over the order of the gates, in which every node is a trajectory of real steps.
 *
 * A layer holds the nodes that have made the same number of hits. The game tables give every node its cost to go until
 * the last point, so nodes are compared fairly whatever order they took. Within a layer, one agenda holds nodes and
 * moves by their value: a node that comes up has its moves estimated, and a move that comes up is solved.
 *
 * A known route, the guide, can take part. Its own beginning joins every layer, and any node that reaches one of its
 * states may follow it on. So a pass needs to improve only one stretch of the guide in order to improve the whole route.
 * Where the tables begin only at a later lap of the guide, the search keeps the laps before it, and plans only the rest.
 */
import { LANES } from "../arithmetic";
import { Course, FINISHED, makeState, START_SLOT } from "../course";
import { getParameter, isTimeUp, MAX_HITS, MAX_STEPS, MAX_WIDTH } from "../host";
import { MAX_WINDOW_HITS, MAX_WINDOW_STEPS } from "../optimiser/batch-solver";
import { isWaived, Trajectory } from "../optimiser/trajectory";
import { allocate, Records } from "../records";
import { GameTables, NO_ENTRY } from "../tables/game-tables";
import { PINNED } from "../tables/lap-table";
import { Legs } from "../tables/legs";
import { BeamNode, NodeList } from "./beam-node";
import { Duplicates, mixHash } from "./duplicates";
import { Heap } from "./heap";
import { History } from "./history";
import { Move, MoveEstimator, NO_GATE } from "./move-estimator";
import { FAILED, MoveSolver, SOLVING } from "./move-solver";

/** In a tight cluster, dozens of moves in a row can fail. A layer solves up to this many more, until one succeeds. */
const RESCUE_MOVES = 200;
/** While a layer has no child, a move that has failed this often may give up an optional hit. */
const ATTEMPTS_BEFORE_WAIVING = 4;
const MAX_NODES = MAX_WIDTH + RESCUE_MOVES + 2 * LANES;
const MAX_MOVES = 4 * MAX_NODES;
/** The error of a move that has no solution, in steps. */
const MAX_ERROR: f32 = 1.5;
/** A hit that lies inside its disc has no tension at all. */
const LEAST_GUIDE_STIFFNESS = 30.0;
/** Nor has a hit in a stretch with time to spare. Beside a close gate it then gets this stiffness, over their distance. */
const GUIDE_LEVERAGE = 30.0;
/** That of the cost so far after a leg of about two steps. */
const TYPICAL_STIFFNESS: f32 = 0.5;
const MAX_FINISHERS = 512;
/** The search looks at the clock once for this many iterations. Moves would be no measure, since a hard one takes ten times as long. */
const CLOCK_INTERVAL = 256;
/** A gate takes five bits of `recentGates`. */
const GATE_BITS = 5;

/** Values on the guide are multiplied by these, so that its nodes come first, and then its moves. */
const GUIDE_NODE_PRIORITY: f32 = 0.001;
const GUIDE_MOVE_PRIORITY: f32 = 0.002;

// The kinds of item on the agenda. The rest of an item's bits are an index.
const KIND_BITS = 2;
const NEW_NODE = 0;
const HANDICAPPED_NODE = 1;
const MOVE = 2;

export class Beam {
  /** The nodes that reached the goal. */
  readonly finishers: NodeList = new NodeList(MAX_FINISHERS);
  private numIterations: i32 = 0;
  private nodes: NodeList = new NodeList(MAX_NODES);
  private children: NodeList = new NodeList(MAX_NODES);
  private readonly moves: Records<Move> = new Records<Move>(MAX_MOVES);
  private numEstimated: i32 = 0;
  private readonly agenda: Heap = new Heap(MAX_NODES + MAX_MOVES);
  private readonly history: History = new History();
  private readonly duplicates: Duplicates = new Duplicates();
  private readonly estimator: MoveEstimator;
  private readonly solver: MoveSolver;
  private readonly scratch: Trajectory;
  private readonly guideNode: BeamNode = new NodeList(1).at(0);
  private readonly guideMove: Move = allocate<Move>();
  /** No move or child of this layer may have a higher value. */
  private limit: f32 = 0;

  private windowSteps: i32 = 0;
  private recentMask: u64 = 0;
  private endingPoints: i32 = 0;
  private pruneMargin: f32 = 0;
  private phase: f32 = 0;
  private pessimism: f32 = 0;
  private lagHandicap: f32 = 0;
  private retryHandicap: f32 = 0;

  constructor(
    private readonly course: Course,
    private readonly legs: Legs,
    private readonly tables: GameTables,
  ) {
    const estimator = new MoveEstimator(legs, tables);
    this.estimator = estimator;
    this.solver = new MoveSolver(course, estimator);
    this.scratch = new Trajectory(course, MAX_WINDOW_STEPS, MAX_WINDOW_HITS);
  }

  /**
   * Searches for routes to `goal` points, and solves `width` moves in each layer. The guide may have no hits.
   * Returns false if time ran out.
   */
  run(goal: i32, width: i32, guide: Trajectory): bool {
    this.readParameters();
    this.solver.reset();
    this.history.size = 0;
    this.finishers.size = 0;
    this.nodes.size = 0;
    this.numIterations = 0;
    const start = makeState(goal, START_SLOT);
    if (this.tables.find(start) !== NO_ENTRY) this.addStartNodes(start);
    this.guideNode.clear();
    this.guideNode.arrival.q = TYPICAL_STIFFNESS;
    let guideState = guide.numHits > 0 ? this.course.advance(start, <i32>guide.hits.at(0).gate) : FINISHED;

    for (let layer = 0; layer < MAX_HITS && (this.nodes.size > 0 || layer < guide.numHits); layer++) {
      this.children.size = 0;
      if (layer < guide.numHits) guideState = this.followGuide(guide, layer, guideState);
      if (!this.runLayer(min(width, MAX_WIDTH))) return false;
      const nodes = this.nodes;
      this.nodes = this.children;
      this.children = nodes;
    }
    return true;
  }

  /** Makes `route` a finisher's whole trajectory, without its waived hits, and with the multipliers that stiffness implies. */
  readFinisher(index: i32, route: Trajectory): void {
    const node = this.finishers.at(index);
    this.history.replay(node.history, route);
    node.appendTo(route);
    const numHits = route.numHits;
    route.numHits = 0;
    for (let k = 0; k < numHits; k++) {
      const source = route.hits.at(k);
      if (isWaived(source)) continue;
      const hit = route.addHit(<i32>source.gate, source.time, source.stiffness);
      route.locate(hit);
      const scale = hit.stiffness * min(1, route.getRadius(hit) / hit.miss());
      hit.forceX = scale * hit.ex;
      hit.forceY = scale * hit.ey;
      hit.tension = route.measureTension(hit);
      hit.due = 0;
      hit.dueForce = 0;
    }
  }

  private readParameters(): void {
    this.windowSteps = <i32>getParameter("windowSteps");
    this.endingPoints = <i32>getParameter("endingPoints");
    this.recentMask = ((<u64>1) << (GATE_BITS * <i32>getParameter("recentGates"))) - 1;
    this.pruneMargin = <f32>getParameter("pruneMargin");
    this.pessimism = <f32>getParameter("pessimism");
    this.phase = <f32>getParameter("phase");
    this.lagHandicap = <f32>getParameter("lagHandicap");
    this.retryHandicap = <f32>getParameter("retryHandicap");
  }

  /** Adds a node at rest at the origin for every first gate. */
  private addStartNodes(start: i32): void {
    for (let open = this.tables.entries.at(this.tables.find(start)).gates; open; open &= open - 1) {
      const node = this.nodes.add();
      node.clear();
      node.previous = NO_GATE;
      node.last = this.course.startGate();
      node.next = ctz(open);
      node.recentGates = node.next;
      node.entry = this.tables.find(this.course.advance(start, node.next));
      node.duration = <f32>(1.55 * sqrt(this.course.distance(node.last, node.next)) + 0.01);
      node.arrival.set(0, PINNED, 0, 0);
    }
  }

  /**
   * Moves the guide's node on to hit `index`, after which the guide is in `state`. That move becomes part of the
   * layer. Returns the state after the next hit.
   */
  private followGuide(guide: Trajectory, index: i32, state: i32): i32 {
    const node = this.guideNode;
    const hit = guide.hits.at(index);
    node.slide(this.windowSteps, this.history, this.scratch);
    if (node.numHits === MAX_WINDOW_HITS || hit.time - node.numFrozenSteps >= MAX_WINDOW_STEPS - 1) {
      guide.numHits = 0;
      return FINISHED;
    }
    for (let i = node.numFrozenSteps + node.numSteps; i <= guide.findStep(hit); i++)
      node.addStep(guide.steps.at(i).ax, guide.steps.at(i).ay);
    const softest = max(LEAST_GUIDE_STIFFNESS, GUIDE_LEVERAGE / guide.measureSpacing(index));
    node.addHit(<i32>hit.gate, hit.time - node.numFrozenSteps, min(max(hit.tension, softest), 1e4), 0);
    this.guideMove.last = index > 0 ? node.next : this.course.startGate();
    node.next = <i32>hit.gate;
    node.recentGates = this.remember(node.recentGates, node.next, state, index > 0 ? guide.hits.at(index - 1).time : 0);

    const move = this.guideMove;
    guide.locate(hit);
    move.node = node;
    move.after = state === FINISHED || index + 1 === guide.numHits ? NO_GATE : <i32>guide.hits.at(index + 1).gate;
    const nextState = move.after === NO_GATE ? FINISHED : this.course.advance(state, move.after);
    move.entry = this.tables.find(nextState);
    move.vx = <f32>hit.vx;
    move.vy = <f32>hit.vy;
    if (move.entry !== NO_ENTRY && (state === FINISHED) === (move.after === NO_GATE)) this.solver.start(move, true);
    return nextState;
  }

  /** Adds a gate that leads to `state`. Near the goal no gate is forgotten, since a slower ending may still win the tie-break. */
  private remember(recentGates: u64, gate: i32, state: i32, time: f64): u64 {
    if (this.course.getRemainingPoints(state) < this.endingPoints)
      return mixHash(recentGates + 1, (gate << 20) | <i32>time);
    return ((recentGates << GATE_BITS) | gate) & this.recentMask;
  }

  private runLayer(width: i32): bool {
    const agenda = this.agenda;
    const solver = this.solver;
    agenda.size = 0;
    this.numEstimated = 0;
    this.limit = Infinity;
    this.duplicates.startLayer(this.nodes.size);
    for (let i = 0; i < this.nodes.size; i++) this.addNode(i);

    let numStarted = 0;
    while (true) {
      while (solver.hasFreeLane() && agenda.size > 0 && agenda.leastKey() < this.limit) {
        if (numStarted >= (this.children.size > 0 ? width : width + RESCUE_MOVES)) break;
        const priority = agenda.leastKey();
        const item = agenda.pop();
        const index = item >> KIND_BITS;
        const kind = item & ((1 << KIND_BITS) - 1);
        if (kind !== MOVE) {
          this.considerNode(index, kind, priority);
          continue;
        }
        numStarted++;
        solver.start(this.moves.at(index), false);
      }
      if (solver.batch.busyLanes === 0) break;
      if (++this.numIterations % CLOCK_INTERVAL === 0 && isTimeUp()) return false;
      solver.batch.iterate();
      for (let lanes = solver.batch.busyLanes; lanes; lanes &= lanes - 1)
        this.checkLane(ctz(lanes), numStarted > width + RESCUE_MOVES / 2);
    }
    this.reportErrors();
    return true;
  }

  /** A route can often choose the fraction of a step that suits a move, so the move's better results count for more. */
  private reportErrors(): void {
    for (let i = 0; i < this.numEstimated; i++) {
      const move = this.moves.at(i);
      if (move.attempts === 0) continue;
      const weight = move.error < 0 ? <f32>1 : this.pessimism;
      this.legs.corrections.report(move.node.previous, move.last, move.node.next, move.error, weight);
    }
  }

  /** Nodes on the guide come first, so that they are never cut off. */
  private addNode(index: i32): void {
    const node = this.nodes.at(index);
    const isOnGuide = node.next !== NO_GATE && this.isOnGuide(node.entry);
    this.agenda.push((index << KIND_BITS) | NEW_NODE, isOnGuide ? node.value * GUIDE_NODE_PRIORITY : node.value);
  }

  private isOnGuide(entry: i32): bool {
    return this.tables.isOnGuide(this.tables.entries.at(entry).state);
  }

  private considerNode(index: i32, kind: i32, priority: f32): void {
    const node = this.nodes.at(index);
    if (kind === HANDICAPPED_NODE) {
      this.expand(node, priority - node.value, false);
      return;
    }
    const lag = this.duplicates.measureLag(node, this.phase);
    if (lag === 0) this.expand(node, 0, true);
    else if (isFinite(lag))
      this.agenda.push((index << KIND_BITS) | HANDICAPPED_NODE, node.value + this.lagHandicap * lag);
  }

  private expand(node: BeamNode, handicap: f32, isFirst: bool): void {
    if (node.next === NO_GATE) {
      if (this.finishers.size < MAX_FINISHERS) this.finishers.add().copy(node);
      return;
    }
    const hasRoom = node.numFrozenSteps + node.numSteps < MAX_STEPS - MAX_WINDOW_STEPS;
    if (!hasRoom || this.history.countFree() < 2 * (MAX_STEPS + MAX_HITS)) return;
    node.slide(this.windowSteps, this.history, this.scratch);
    this.estimator.prepare(node);
    const entry = this.tables.entries.at(node.entry);
    if (entry.state === FINISHED) this.addMove(node, NO_GATE, node.entry, handicap, false);
    const isLeader = isFirst && this.isOnGuide(node.entry);
    for (let open = entry.gates; open; open &= open - 1) {
      const next = this.tables.find(this.course.advance(entry.state, ctz(open)));
      this.addMove(node, ctz(open), next, handicap, isLeader && this.isOnGuide(next));
    }
  }

  private addMove(node: BeamNode, after: i32, entry: i32, handicap: f32, followsGuide: bool): void {
    if (this.numEstimated === MAX_MOVES) return;
    const move = this.moves.at(this.numEstimated);
    move.node = node;
    move.last = node.last;
    move.after = after;
    move.error = MAX_ERROR;
    move.entry = entry;
    move.attempts = 0;
    this.estimator.estimate(move);
    const priority = followsGuide ? move.value * GUIDE_MOVE_PRIORITY : move.value + handicap;
    if (priority < this.limit) this.agenda.push((this.numEstimated++ << KIND_BITS) | MOVE, priority);
  }

  private checkLane(lane: i32, isLastChance: bool): void {
    const move = this.solver.getMove(lane);
    const limit = this.isOnGuide(move.entry) ? this.limit + this.pruneMargin : this.limit;
    const mayWaive = this.children.size === 0 && (isLastChance || move.attempts >= ATTEMPTS_BEFORE_WAIVING);
    const status = this.solver.check(lane, limit, mayWaive);
    if (status === SOLVING) return;
    const value = this.solver.getValue(lane);
    const excess = status !== FAILED || value > this.limit ? value - move.value : MAX_ERROR;
    if (excess < move.error) move.error = max(excess, -MAX_ERROR);
    if (status !== FAILED) {
      const child = this.children.add();
      this.solver.finish(lane, child);
      const state = this.tables.entries.at(move.entry).state;
      child.recentGates = this.remember(move.node.recentGates, move.after, state, child.getElapsed());
      this.limit = min(this.limit, child.value + this.pruneMargin);
    }
    if (move === this.guideMove) return;
    // A move that came out worse than its estimate may have a better local optimum, so it is tried again sooner.
    const wait = (this.retryHandicap * <f32>++move.attempts) / min<f32>(max<f32>(excess, 0.02) * 5, 1);
    const index = <i32>((changetype<usize>(move) - this.moves.start) / offsetof<Move>());
    this.agenda.push((index << KIND_BITS) | MOVE, move.value + wait * <f32>move.attempts);
  }
}
