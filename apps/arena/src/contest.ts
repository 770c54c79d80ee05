/** The arena's rules: which game is on, what it accepts, and how it ends. It has no timers, and is told the time. */
import {
  CONTEST_RADIUS,
  computeStandings,
  type Entry,
  type Evaluation,
  evaluate,
  formatPoint,
  generateRequired,
  MAX_OPTIONAL,
  makeRandom,
  parseGame,
  rankGame,
  type Standing,
  TIMELINE,
  type WireGame,
  type WirePoint,
} from "@slalom/sim";

export interface ContestOptions {
  /** The start of the first game, in the milliseconds that every other method is given. */
  readonly startAt: number;
  readonly firstGameId: number;
  readonly lastGameId: number;
  readonly seed: number;
  /** Played in turn, in place of generated games. Their optional targets fill the places that players leave free. */
  readonly givenGames?: readonly WireGame[];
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
  readonly required: readonly WirePoint[];
  /** In order of acceptance. */
  readonly optional: WirePoint[];
  /** Who may place an optional target, and who has. */
  readonly eligible: ReadonlySet<string>;
  readonly placed: Set<string>;
  readonly submissions: Submission[];
  isRevealed: boolean;
  /** Each player's best submission, the winner's first. Null until the deadline. */
  ranking: Submission[] | null;
}

/** For how many games a plan is kept. With 100 players, or over days, all of them would take gigabytes. */
const KEPT_GAMES = { beaten: 10, counted: 1000 };
const NO_SCORES = new Uint16Array(0);

export class Contest {
  /** The oldest first. */
  readonly games: ArenaGame[] = [];
  standings: Standing[] = [];

  constructor(readonly options: ContestOptions) {}

  startOf(gameId: number): number {
    const { startAt, firstGameId, period, timeScale } = this.options;
    return startAt + Math.round((gameId - firstGameId) * period * timeScale);
  }

  find(gameId: number): ArenaGame | undefined {
    return this.games[gameId - this.options.firstGameId];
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
      if (game && !game.ranking && now >= game.deadline) this.finish(game);
      const id = this.options.firstGameId + this.games.length;
      if (id > this.options.lastGameId || now < this.startOf(id)) return game;
      this.open(id, game);
    }
  }

  submitOptional(player: string, gameId: number, target: WirePoint, now: number): boolean {
    const game = this.advance(now);
    if (game?.id !== gameId || game.isRevealed || !game.eligible.has(player) || game.placed.has(player)) return false;
    game.placed.add(player);
    game.optional.push(target);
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
      required: this.givenGame(id)?.required ?? generateRequired(makeRandom(seed, id)).map(formatPoint),
      optional: [],
      placed: new Set(),
      eligible: new Set(previous?.ranking?.slice(0, MAX_OPTIONAL).map(({ player }) => player)),
      submissions: [],
      isRevealed: false,
      ranking: null,
    });
  }

  private givenGame(id: number): WireGame | undefined {
    const { givenGames = [], firstGameId } = this.options;
    return givenGames[(id - firstGameId) % givenGames.length];
  }

  private reveal(game: ArenaGame): void {
    game.isRevealed = true;
    game.optional.push(...(this.givenGame(game.id)?.optional.slice(0, MAX_OPTIONAL - game.optional.length) ?? []));
  }

  private finish(game: ArenaGame): void {
    // Early plans get the optional targets only now: at the reveal, that would hold up everyone's call for them.
    for (const submission of game.submissions) if (submission.submittedAt < game.revealAt) score(game, submission);
    game.ranking = rankGame(game.submissions);
    const results = game.ranking.map(({ player }, i) => ({ gameId: game.id, player, rank: i + 1 }));
    this.standings = computeStandings(results, this.standings);

    for (const submission of game.submissions) submission.scores = NO_SCORES;
    const old = this.find(game.id - KEPT_GAMES.beaten);
    const counted = new Set(old?.ranking);
    for (const submission of old?.submissions ?? []) if (!counted.has(submission)) submission.plan = null;
    for (const submission of this.find(game.id - KEPT_GAMES.counted)?.ranking ?? []) submission.plan = null;
  }
}

/** The targets that players can see. */
export function targetsOf(game: ArenaGame): WireGame {
  const optional = game.isRevealed ? game.optional : [];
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
