/** Runs `tune`: a search, and then a check of its winner on unseen games. Every result is stored as it arrives. */
import { type Candidate, type RunGame, type RunRecord, saveCandidates, saveTrials, type Trial } from "@slalom/db";
import { formatCount, InputError, parseGame } from "@slalom/sim";
import type { Executor } from "../executors";
import { type BudgetChoice, formatSide, type LiveSide, parseSides } from "../sides";
import { listRacers, type Measure } from "../statistics";
import { playStoredRun, type RunChoice, type RunContext, runJobs, takeTurns } from "../stored-run";
import { formatParameter, formatValues, includesValue, type Values } from "./parameters";
import { countResult, findLeader, type RaceOptions, type Racer, race } from "./race";
import { applyValues, defineSearchSpace } from "./search-space";
import { chooseTuningGames, type TuningGameSource } from "./tuning-games";

export interface Tuning extends TuningGameSource, BudgetChoice, RunChoice {
  /** A built-in planner, or a program whose command has a `{name}` for each parameter. */
  readonly planner: string;
  /** The texts of `--param` and of `--start`. */
  readonly params: readonly string[];
  readonly starts: readonly string[];
  readonly trials: number;
  readonly by: Measure;
}

export async function runTuning(tuning: Tuning, context: RunContext): Promise<RunRecord> {
  const { by, trials, seed } = tuning;
  const { db, log } = context;
  const { sides, budget } = await parseSides(db, [tuning.planner], tuning, log);
  const [side] = sides;
  if (!side || side.kind === "stored")
    throw new InputError("a stored run cannot be tuned: name a planner or a program");
  const { parameters, start } = defineSearchSpace(side, tuning.params, tuning.starts);
  const { games, searchGames } = await chooseTuningGames(db, tuning);
  const texts = { parameters: parameters.map(formatParameter), start: start && formatValues(start) };
  const settings = { ...budget, seed, by, trials, searchGames, startUp: tuning.startUp, ...texts };

  return playStoredRun({ ...tuning, kind: "tune", games, sides, settings }, context, async (run, executor) => {
    const player = new CandidatePlayer(run, side, games, executor, context);
    if (player.numPlayed > 0) log(`Resuming run ${run.id} after ${formatCount(player.numPlayed, "game")}.`);
    log(
      `Tuning ${settings.parameters.join(", ")} by ${by}, with up to ${formatCount(trials, "candidate")} on ${formatCount(searchGames, "game")}.`,
    );
    if (start && run.candidates.length === 0) await player.addCandidates([start], true);
    const isStartRacing = parameters.every((parameter) => includesValue(parameter, start?.[parameter.name]));
    const options = { parameters, by, trials, seed, games: searchGames, start: isStartRacing ? start : undefined };
    const winner = await search(player, options, start && !isStartRacing ? 1 : 0, context);
    if (winner === undefined) return;

    const unseen = run.games.slice(searchGames);
    log(`Checking the winner on ${formatCount(unseen.length, "game")} that the search never saw.`);
    const progress = context.showProgress(unseen.length, 0);
    const checked = [...new Set([winner, ...(start ? [0] : [])])];
    let done = 0;
    const jobs = unseen.map(({ index }) => async (signal: AbortSignal) => {
      await player.play(index, checked, signal);
      progress.update(++done, "");
    });
    await runJobs(jobs, executor, context.signal).finally(() => progress.stop());
  });
}

/** Returns the winner's position among the run's candidates. Those before `firstSide` take no part. */
async function search(
  player: CandidatePlayer,
  options: RaceOptions,
  firstSide: number,
  { signal, showProgress }: RunContext,
): Promise<number | undefined> {
  const { run, executor } = player;
  const field: Racer[] = listRacers(run).slice(firstSide);
  const findSide = (racer: Racer): number => firstSide + field.indexOf(racer);
  const progress = showProgress(options.trials, 0, "candidates");
  const report = (numDone: number, leader: Racer | undefined): void => {
    const best = leader ? `; best ${formatValues(leader.values)}` : "";
    progress.update(numDone, `${formatCount(player.numPlayed, "game")} played${best}`);
  };
  try {
    for (const { racers, games, numDone } of race(options, field)) {
      await player.addCandidates(field.slice(run.candidates.length - firstSide).map(({ values }) => values));
      const leader = findLeader(field, options.by, options.games);
      const heatGames = run.games.slice(0, games);
      const jobs = heatGames.flatMap(({ index }) =>
        takeTurns(racers, index)
          .filter(({ results }) => index >= results.length)
          .map((racer) => async (signal: AbortSignal) => {
            await player.play(index, [findSide(racer)], signal);
            report(numDone, leader);
          }),
      );
      await runJobs(jobs, executor, signal);
      for (const racer of racers) {
        const trials = heatGames.slice(racer.results.length).flatMap((game) => game.trials[findSide(racer)] ?? []);
        racer.results.push(...trials.map(countResult));
      }
    }
    const winner = findLeader(field, options.by, options.games);
    report(field.length, winner);
    return winner && findSide(winner);
  } finally {
    progress.stop();
  }
}

/** Plays the candidates of a run, and keeps the database and `run` up to date. */
class CandidatePlayer {
  numPlayed: number;

  constructor(
    readonly run: RunRecord,
    private readonly side: LiveSide,
    private readonly games: readonly RunGame[],
    readonly executor: Executor,
    private readonly context: RunContext,
  ) {
    this.numPlayed = run.games.flatMap(({ trials }) => trials.filter(Boolean)).length;
  }

  async addCandidates(all: readonly Values[], isStart = false): Promise<void> {
    if (all.length === 0) return;
    const added = all.map((values) => ({
      values,
      isStart,
      planner: formatSide(applyValues(this.side, values), false),
    }));
    await saveCandidates(this.context.db, this.run.id, added, this.run.candidates.length);
    this.run.candidates.push(...added);
    for (const { trials } of this.run.games) trials.push(...added.map(() => null));
  }

  /** Plays one game, on one machine, for those of the candidates that have no result in it. */
  async play(index: number, candidates: readonly number[], signal: AbortSignal): Promise<void> {
    const { id, games } = this.run;
    const slots = games[index]?.trials ?? [];
    const missing = takeTurns(candidates, index).filter((each) => !slots[each]);
    if (missing.length === 0) return;
    const sides = missing.map((each) => applyValues(this.side, (this.run.candidates[each] as Candidate).values));
    const { targets, seed } = this.games[index] as RunGame;
    const trials = await this.executor.play({ game: parseGame(targets), seed, sides, reference: null }, signal);
    if (signal.aborted) return;
    for (const [i, candidate] of missing.entries()) {
      const { plan, ...summary } = trials[i] as Trial;
      await saveTrials(this.context.db, id, index, [{ ...summary, plan }], candidate);
      slots[candidate] = summary;
      this.numPlayed++;
    }
  }
}
