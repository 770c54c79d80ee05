/** The arena's rules: which game is on, what it accepts, and how it ends. It has no timers, and is told the time. */
import type { ArenaState, HistoryRow } from "@slalom/db/arena-state";
import {
  computeStandings,
  type Evaluation,
  formatPoint,
  generateRequired,
  MAX_OPTIONAL,
  makeRandom,
  rankGame,
  type Standing,
  TIMELINE,
  type WireGame,
  type WirePoint,
} from "@slalom/sim";
import { type ArenaGame, isCounted, NO_SCORES, scoreSubmission, toStoredGame } from "./game";

export interface ContestOptions {
  /** The start of the first game, by the same clock as every method's `now`. A resumed contest's next game starts no sooner. */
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
  /** Gets every change before it is acknowledged, and is resumed if it has games. */
  readonly state?: ArenaState;
}

/** For how many games a plan is kept in memory. With 100 players, or over days, all of them would take gigabytes. */
const KEPT_GAMES = { beaten: 10, counted: 1000 };

export class Contest {
  /** The oldest first. With a state file, only the latest. */
  readonly games: ArenaGame[] = [];
  standings: Standing[];
  /** The first game that this process opens. */
  private readonly first: { id: number; startAt: number };

  constructor(readonly options: ContestOptions) {
    const { state, firstGameId, startAt, period, timeScale } = options;
    const game = this.readGame();
    this.standings = state?.readStandings() ?? [];
    this.first = { id: firstGameId, startAt };
    if (!game) return;
    const pause = Math.round((period - TIMELINE.deadline) * timeScale);
    this.first = { id: game.id + 1, startAt: Math.max(startAt, game.deadline + pause) };
    if (!game.ranking) for (const submission of game.submissions) scoreSubmission(game, submission);
    this.games.push(game);
  }

  /** For a game that is on, or still to come. */
  getStartTime(gameId: number): number {
    const { period, timeScale } = this.options;
    return (
      this.findInMemory(gameId)?.startAt ??
      this.first.startAt + Math.round((gameId - this.first.id) * period * timeScale)
    );
  }

  /** A game that has to be read from the state file has only the submissions of `player`. */
  find(gameId: number, player = ""): ArenaGame | undefined {
    return this.findInMemory(gameId) ?? this.readGame(gameId, player);
  }

  /** Every game that had players, the oldest first. */
  listHistory(player: string): HistoryRow[] {
    return (
      this.options.state?.readHistory(player) ??
      this.games.flatMap(({ id, startAt, ranking }): HistoryRow[] => {
        if (!ranking?.length) return [];
        const index = ranking.findIndex((entry) => entry.player === player);
        return [[id, startAt, index + 1, ranking[index]?.score ?? 0]];
      })
    );
  }

  /** The id of the last game that has ended, or 0. */
  lastEnded(): number {
    const game = this.games.at(-1);
    if (game?.ranking) return game.id;
    return game && game.id > this.options.firstGameId ? game.id - 1 : 0;
  }

  /** Brings the contest up to `now`, and returns the game that is on or that ended last. */
  advance(now: number): ArenaGame | undefined {
    for (;;) {
      const game = this.games.at(-1);
      if (game && !game.isRevealed && now >= game.revealAt) this.reveal(game);
      if (game && !game.ranking && now >= game.deadline) this.finish(game);
      const id = game ? game.id + 1 : this.first.id;
      if (id > this.options.lastGameId || now < this.getStartTime(id)) return game;
      this.open(id, game);
    }
  }

  submitOptional(player: string, gameId: number, target: WirePoint, now: number): boolean {
    const game = this.advance(now);
    if (game?.id !== gameId || game.isRevealed) return false;
    if (!game.eligible.includes(player) || game.placed.includes(player)) return false;
    game.placed = [...game.placed, player];
    game.optional = [...game.optional, target];
    this.options.state?.saveGame(toStoredGame(game));
    return true;
  }

  /** Returns the plan's steps, or nothing if it is refused. */
  submitPlan(player: string, gameId: number, angles: readonly string[], now: number): Evaluation | undefined {
    const game = this.advance(now);
    if (game?.id !== gameId || game.ranking) return undefined;
    const index = game.submissions.length;
    const submission = { index, player, submittedAt: now, plan: angles.join(" "), score: 0, scores: NO_SCORES };
    const evaluation = scoreSubmission(game, submission, angles);
    this.options.state?.addSubmission(gameId, submission);
    game.submissions.push(submission);
    return evaluation;
  }

  /** From the state file. With no id, the latest game. */
  private readGame(gameId?: number, player?: string): ArenaGame | undefined {
    const { state } = this.options;
    const game = state?.readGame(gameId);
    const submissions = game ? (state?.readSubmissions(game.id, player) ?? []) : [];
    return game && { ...game, submissions: submissions.map((submission) => ({ ...submission, scores: NO_SCORES })) };
  }

  private findInMemory(gameId: number): ArenaGame | undefined {
    return this.games[gameId - (this.games[0]?.id ?? 0)];
  }

  private open(id: number, previous: ArenaGame | undefined): void {
    const { seed, timeScale, state } = this.options;
    const startAt = this.getStartTime(id);
    const game: ArenaGame = {
      id,
      startAt,
      revealAt: startAt + Math.round(TIMELINE.reveal * timeScale),
      deadline: startAt + Math.round(TIMELINE.deadline * timeScale),
      required: this.findGivenGame(id)?.required ?? generateRequired(makeRandom(seed, id)).map(formatPoint),
      optional: [],
      placed: [],
      eligible: previous?.ranking?.slice(0, MAX_OPTIONAL).map(({ player }) => player) ?? [],
      submissions: [],
      isRevealed: false,
      ranking: null,
    };
    state?.saveGame(toStoredGame(game));
    if (state) this.games.length = 0;
    this.games.push(game);
  }

  private findGivenGame(id: number): WireGame | undefined {
    const { givenGames = [], firstGameId } = this.options;
    return givenGames[(id - firstGameId) % givenGames.length];
  }

  private reveal(game: ArenaGame): void {
    game.isRevealed = true;
    game.optional = [...game.optional, ...(this.findGivenGame(game.id)?.optional ?? [])].slice(0, MAX_OPTIONAL);
    this.options.state?.saveGame(toStoredGame(game));
  }

  private finish(game: ArenaGame): void {
    // Early plans get the optional targets only now: at the reveal, that would hold up everyone's call for them.
    const early = game.submissions.filter(({ submittedAt }) => submittedAt < game.revealAt);
    for (const submission of early) scoreSubmission(game, submission);
    const ranking = rankGame(game.submissions).map(({ plan, scores, ...entry }) => entry);
    const results = ranking.map(({ player }, i) => ({ gameId: game.id, player, rank: i + 1 }));
    const standings = computeStandings(results, this.standings);
    this.options.state?.finishGame(toStoredGame({ ...game, ranking }), early, standings);
    game.ranking = ranking;
    this.standings = standings;

    for (const submission of game.submissions) submission.scores = NO_SCORES;
    const old = this.findInMemory(game.id - KEPT_GAMES.beaten);
    for (const submission of old?.submissions ?? []) if (old && !isCounted(old, submission)) submission.plan = null;
    for (const submission of this.findInMemory(game.id - KEPT_GAMES.counted)?.submissions ?? []) submission.plan = null;
  }
}
