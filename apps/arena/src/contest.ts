/** The arena's rules: which game is on, what it accepts, and how it ends. It has no timers, and is told the time. */
import {
  CONTEST_RADIUS,
  computeStandings,
  type Entry,
  type Evaluation,
  evaluate,
  generateRequired,
  MAX_OPTIONAL,
  makeRandom,
  parseGame,
  rankGame,
  type SpelledGame,
  type SpelledPoint,
  type Standing,
  spellPoint,
  TIMELINE,
} from "@slalom/sim";

export interface ContestOptions {
  /** The start of game 1, in the milliseconds that every other method is given. */
  readonly startAt: number;
  readonly games: number;
  readonly seed: number;
  /** The timeline's length over the official one's. */
  readonly timeScale: number;
  /** From one game's start to the next, on the official timeline. */
  readonly period: number;
}

export interface Submission extends Entry {
  /** The angles as typed, joined by spaces, which takes a quarter of the memory of an array. Null once forgotten. */
  plan: string | null;
  score: number;
  scores: Uint16Array;
}

export interface ArenaGame {
  readonly id: number;
  readonly startAt: number;
  readonly revealAt: number;
  readonly deadline: number;
  readonly required: readonly SpelledPoint[];
  /** By who placed them, in order of acceptance. */
  readonly optional: Map<string, SpelledPoint>;
  readonly eligible: ReadonlySet<string>;
  readonly submissions: Submission[];
  isRevealed: boolean;
  /** Each player's best submission, the winner's first. Null until the deadline. */
  ranking: Submission[] | null;
}

/** Plans that did not count are kept for this many games. With 100 players, all of them would take gigabytes. */
const GAMES_KEPT_WHOLE = 10;
const NO_SCORES = new Uint16Array(0);

export class Contest {
  /** Game 1 first. */
  readonly games: ArenaGame[] = [];
  standings: Standing[] = [];
  /** The running game's early plans, which have yet to be scored with the optional targets. */
  private stale: Submission[] = [];

  constructor(readonly options: ContestOptions) {}

  startOf(gameId: number): number {
    const { startAt, period, timeScale } = this.options;
    return startAt + Math.round((gameId - 1) * period * timeScale);
  }

  /** The id of the last game that has ended, or 0. */
  lastEnded(): number {
    return this.games.findLast((game) => game.ranking)?.id ?? 0;
  }

  /** Brings the contest up to `now`, and returns the game that is on or that ended last. */
  advance(now: number): ArenaGame | undefined {
    for (;;) {
      const game = this.games.at(-1);
      if (game && !game.isRevealed && now >= game.revealAt) this.reveal(game);
      if (game) this.rescore(game, now);
      if (game && !game.ranking && now >= game.deadline) this.finish(game);
      const id = this.games.length + 1;
      if (id > this.options.games || now < this.startOf(id)) return game;
      this.open(id, game);
    }
  }

  submitOptional(player: string, gameId: number, target: SpelledPoint, now: number): boolean {
    const game = this.advance(now);
    if (game?.id !== gameId || game.isRevealed || !game.eligible.has(player) || game.optional.has(player)) return false;
    game.optional.set(player, target);
    return true;
  }

  /** Returns the plan's steps, or nothing if it is refused. */
  submitPlan(player: string, gameId: number, angles: readonly string[], now: number): Evaluation | undefined {
    const game = this.advance(now);
    if (game?.id !== gameId || game.ranking) return undefined;
    const submission = { player, submittedAt: now, plan: angles.join(" "), score: 0, scores: NO_SCORES };
    game.submissions.push(submission);
    return score(game, submission, angles);
  }

  private open(id: number, previous: ArenaGame | undefined): void {
    const { seed, timeScale } = this.options;
    const startAt = this.startOf(id);
    this.games.push({
      id,
      startAt,
      revealAt: startAt + Math.round(TIMELINE.reveal * timeScale),
      deadline: startAt + Math.round(TIMELINE.deadline * timeScale),
      required: generateRequired(makeRandom(seed, id)).map(spellPoint),
      optional: new Map(),
      eligible: new Set(previous?.ranking?.slice(0, MAX_OPTIONAL).map(({ player }) => player)),
      submissions: [],
      isRevealed: false,
      ranking: null,
    });
  }

  private reveal(game: ArenaGame): void {
    game.isRevealed = true;
    this.stale = [...game.submissions];
  }

  /**
   * An early plan is scored again as long after the reveal as it came after the start, which is before the deadline.
   * With 100 players, doing them all at the reveal would hold up calls just when everyone asks for the targets.
   */
  private rescore(game: ArenaGame, now: number): void {
    while (this.stale[0] && this.stale[0].submittedAt - game.startAt <= now - game.revealAt) {
      score(game, this.stale[0]);
      this.stale.shift();
    }
  }

  private finish(game: ArenaGame): void {
    game.ranking = rankGame(game.submissions);
    const results = game.ranking.map(({ player }, i) => ({ gameId: game.id, player, rank: i + 1 }));
    this.standings = computeStandings(results, this.standings);

    for (const submission of game.submissions) submission.scores = NO_SCORES;
    const old = this.games[game.id - 1 - GAMES_KEPT_WHOLE];
    const counted = new Set(old?.ranking);
    for (const submission of old?.submissions ?? []) if (!counted.has(submission)) submission.plan = null;
  }
}

/** The targets that players can see. */
export function targetsOf(game: ArenaGame): SpelledGame {
  const optional = game.isRevealed ? [...game.optional.values()] : [];
  return { required: game.required, optional, checkpoint_size: String(CONTEST_RADIUS) };
}

export function anglesOf(submission: Submission): string[] {
  return submission.plan?.split(" ") ?? [];
}

function score(game: ArenaGame, submission: Submission, angles: readonly string[] = anglesOf(submission)): Evaluation {
  const evaluation = evaluate(parseGame(targetsOf(game)), angles.map(Number));
  submission.score = evaluation.score;
  submission.scores = new Uint16Array(evaluation.steps.map((step) => step.score));
  return evaluation;
}
