/** Makes new routes out of known pieces. Joining a lap on takes about a hundredth of the time of flying one with the beam. */
import { PLAN_LENGTH, type Random } from "@slalom/sim";
import type { Findings } from "./findings";
import { type CostToGo, FINISH, type LapEnd, type Piece } from "./lap-graph";
import { type Effort, runEnding, startBeam } from "./race";
import { finishOf, readFlight, writeFlight } from "./route";

/** Chains of known pieces alone, and then chains that may head for an ending which has not been flown. */
const CHAINS = { known: 26, hopeful: 4 };
/** A piece is tried up to this share of a step out of phase. */
const MAX_OFFSET = 0.35;
/** Added to a piece's cost when choosing one: for each step out of phase, for each failure, and at random. */
const PENALTIES = { offset: 0.5, failure: 0.15, noise: 0.6 };
const TRIES = 4;
/** In steps past the record: how slow a chain may promise to be, and how slow it may turn out. */
const SLACK = { promised: 0.4, flown: 1.1 };
/** An ending may be this many steps better than any seen: a length that is new, and a known one from a new gate. */
const HOPE = { length: 4, gate: 0.3 };
/** Stands for the record of a goal that no route has reached. */
const NO_RECORD = PLAN_LENGTH + 4;
/** The share of attempts that go for one more point: while its record is within this many steps, and otherwise. */
const AMBITION = { steps: 1.5, near: 0.6, far: 0.3 };

interface Attempt {
  readonly goal: number;
  /** The time to beat. */
  readonly record: number;
  readonly guess: CostToGo;
  readonly costToGo: CostToGo;
  readonly tieDepth: number;
}

export class Chains {
  /** By gate and points. One that the beam could not fly is not hoped for again. */
  private readonly triedEndings = new Set<string>();

  constructor(
    private readonly findings: Findings,
    private readonly random: Random,
  ) {}

  /** Flies some chains to one goal, and then lets the beam find an ending after the last of them. */
  attempt(effort: Effort): void {
    const { kernel, task, graph, bestRoutes } = this.findings;
    const goal = this.drawGoal();
    const fastest = bestRoutes.to(goal);
    // At the best score, any route that ends in the same step may win the tie.
    const record = !fastest ? NO_RECORD : goal === bestRoutes.score ? Math.ceil(finishOf(fastest)) : finishOf(fastest);
    const [known, hopeful] = [() => Infinity, this.drawGuess()].map(
      (guess): Attempt => ({ goal, record, guess, costToGo: graph.costsToGo(goal, guess), tieDepth: effort.tieDepth }),
    ) as [Attempt, Attempt];

    let last: LapEnd | undefined;
    for (let i = 0; i < CHAINS.known + CHAINS.hopeful && task.timeLeft() > 0; i++) {
      const attempt = i < CHAINS.known ? known : hopeful;
      // Every other chain leans towards an early start, since late ones have less left to change.
      const lean = (end: LapEnd): number => ((i % 2) * finishOf(end)) / (2 * PLAN_LENGTH);
      const first = graph.bestBy(
        (end) => end.value + attempt.costToGo(end.gate, end.points) + lean(end) + PENALTIES.noise * this.random(),
      );
      const reached = first && this.chain(first, attempt);
      last = reached ?? last;
      if (reached && attempt === hopeful && !graph.hasEnding(reached.gate, goal - reached.points)) break;
    }
    if (!last) return;
    this.triedEndings.add(`${last.gate} ${goal - last.points}`);
    startBeam(kernel, last);
    runEnding(this.findings, goal, effort);
  }

  private drawGoal(): number {
    const { bestRoutes } = this.findings;
    const next = bestRoutes.to(bestRoutes.score + 1);
    const isFar = next && finishOf(next) > PLAN_LENGTH + AMBITION.steps;
    return bestRoutes.score + Number(this.random() < (isFar ? AMBITION.far : AMBITION.near));
  }

  /** Hopeful prices for the endings that have not been flown, so that each is flown once it could matter. */
  private drawGuess(): CostToGo {
    const { graph, longestEnding } = this.findings;
    const [pace, endings] = [graph.pace(), graph.endings()];
    const gain =
      Math.min(...endings.map(({ cost, points }) => cost - pace * points)) - HOPE.length * this.random() ** 2;
    return (gate, points) => {
      if (points > longestEnding || this.triedEndings.has(`${gate} ${points}`)) return Infinity;
      const fromOtherGates = Math.min(...endings.filter((ending) => ending.points === points).map(({ cost }) => cost));
      const guess = Number.isFinite(fromOtherGates) ? fromOtherGates - HOPE.gate : pace * points + gain;
      return Number.isFinite(guess) ? guess : Infinity;
    };
  }

  /** Joins pieces on until the goal. Returns the lap end after which an ending was flown, or is due. */
  private chain(first: LapEnd, attempt: Attempt): LapEnd | undefined {
    const { findings } = this;
    const { kernel, task, graph } = findings;
    const { goal, record, guess, tieDepth } = attempt;
    for (let end: LapEnd | undefined = first; end && task.timeLeft() > 0; ) {
      const [from, left] = [end, goal - end.points] as [LapEnd, number];
      const options = this.optionsAfter(from, attempt);
      const hoped = graph.hasEnding(from.gate, left) ? Infinity : from.value + guess(from.gate, left);
      if (hoped < Math.min(record + SLACK.promised, options[0]?.rank ?? Infinity)) return from;

      const joined = options.find(({ piece, rest }) => this.join(from, piece, record + SLACK.flown - rest))?.piece;
      if (!joined) return left <= findings.longestEnding ? from : undefined;
      if (joined.to === FINISH) {
        findings.addRoute({ goal, ...readFlight(kernel) }, tieDepth);
        return from;
      }
      end = findings.addLap(readFlight(kernel));
    }
    return undefined;
  }

  /** The most promising first. `rest` is the cost to go after the piece. */
  private optionsAfter(
    end: LapEnd,
    { goal, record, costToGo }: Attempt,
  ): { piece: Piece; rest: number; rank: number }[] {
    const options = this.findings.graph.piecesFrom(end.gate).flatMap((piece) => {
      const [points, delay] = [end.points + piece.points, finishOf(end) - piece.phase];
      const rest = piece.to !== FINISH ? costToGo(piece.to, points) : points === goal ? 0 : Infinity;
      const [total, offset] = [end.value + piece.cost + rest, Math.abs(delay - Math.round(delay))];
      if (!(offset < MAX_OFFSET && total < record + SLACK.promised)) return [];
      const penalty = PENALTIES.offset * offset + PENALTIES.failure * piece.failures + PENALTIES.noise * this.random();
      return { piece, rest, rank: total + penalty };
    });
    return options.sort((a, b) => a.rank - b.rank).slice(0, TRIES);
  }

  /** On success, the longer flight is the kernel's route. */
  private join(end: LapEnd, piece: Piece, limit: number): boolean {
    const { kernel } = this.findings;
    writeFlight(kernel, piece.flight);
    kernel.keepAsDonor();
    writeFlight(kernel, end);
    const isJoined = kernel.appendDonor(piece.after, piece.to === FINISH, limit) === 1;
    piece.failures = isJoined ? 0 : piece.failures + 1;
    return isJoined;
  }
}
