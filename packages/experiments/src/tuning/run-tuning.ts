/** Runs `tune`: a search, and then a check of its winner on unseen games. Every result is stored as it arrives. */
import { type StoredRun, saveCandidates } from "@slalom/db";
import { formatCount } from "@slalom/runtime";
import { DEFAULT_SEED } from "../choose-games";
import { type Budget, type LiveSide, parseLiveSide } from "../sides";
import { listRacers, listResults, type Measure } from "../statistics";
import { playStoredRun, type RunChoice, type RunContext, type RunPlayer, takeTurns } from "../stored-run";
import { formatParameter, formatValues, includesValue, type Values } from "./parameters";
import { findLeader, type RaceOptions, type Racer, race } from "./race";
import { applyValues, defineSearchSpace } from "./search-space";
import { chooseTuningGames, type TuningGameSource } from "./tuning-games";

export interface Tuning extends TuningGameSource, Budget, RunChoice {
  /** A built-in planner, or a program whose command has a `{name}` for each parameter. */
  readonly planner: string;
  /** The texts of `--param` and of `--start`. */
  readonly params: readonly string[];
  readonly starts: readonly string[];
  readonly trials: number;
  readonly by: Measure;
}

/** Under a time limit, the search leaves the check the time that it will take, with this margin, but at most half. */
const CHECK_MARGIN = 1.2;

export async function runTuning(tuning: Tuning, context: RunContext): Promise<StoredRun> {
  const { by, trials, seconds, threads, startUp, seed = DEFAULT_SEED } = tuning;
  const side = await parseLiveSide(tuning.planner, { seconds, threads, startUp });
  const { parameters, start } = defineSearchSpace(side, tuning.params, tuning.starts);
  const { games, searchGames } = await chooseTuningGames(context.db, tuning);
  const texts = { parameters: parameters.map(formatParameter), start: start && formatValues(start) };
  const settings = { seconds, threads, startUp, seed, by, trials, searchGames, ...texts };
  const values = [
    ...Object.values(start ?? {}),
    ...parameters.flatMap((each) => (each.kind === "list" ? each.values : [])),
  ];
  const redisUrl = values.every((value) => typeof value === "number") ? context.redisUrl : undefined;
  if (redisUrl !== context.redisUrl)
    context.log("Workers take only numbers as values, so the candidates are played here.");

  return playStoredRun(
    { ...tuning, kind: "tune", games, sides: [side], settings, contest: undefined },
    { ...context, redisUrl },
    async (player) => {
      context.log(
        `Tuning ${texts.parameters.join(", ")} by ${by}, with up to ${formatCount(trials, "candidate")} on ${formatCount(searchGames, "game")}.`,
      );
      const tuner = new Tuner(player, side, context, (games.length - searchGames) * (start ? 2 : 1));
      if (start && player.run.candidates.length === 0) await tuner.addCandidates([start], true);
      const isStartRacing = parameters.every((parameter) => includesValue(parameter, start?.[parameter.name]));
      const options = { parameters, by, trials, seed, games: searchGames, start: isStartRacing ? start : undefined };
      const { winner, isComplete } = await tuner.search(options, start && !isStartRacing ? 1 : 0);
      if (winner !== undefined) await tuner.check(searchGames, [...new Set([winner, ...(start ? [0] : [])])]);
      return isComplete;
    },
  );
}

class Tuner {
  private readonly startedAt = performance.now();
  /** By this command, counted once for each candidate. */
  private numPlayed = 0;

  constructor(
    private readonly player: RunPlayer,
    private readonly side: LiveSide,
    private readonly context: RunContext,
    private readonly checkSize: number,
  ) {}

  async addCandidates(all: readonly Values[], isStart = false): Promise<void> {
    if (all.length === 0) return;
    const { run } = this.player;
    const prefix = this.side.commit ? `git:${this.side.commit.id}:` : "";
    const added = all.map((values) => ({ values, isStart, planner: prefix + applyValues({ ...this.side, values }) }));
    await saveCandidates(this.context.db, run.id, added, run.candidates.length);
    run.candidates.push(...added);
    for (const { trials } of run.games) trials.push(...added.map(() => null));
  }

  /** The winner is a position among the run's candidates. Those before `firstSlot` take no part. */
  async search(options: RaceOptions, firstSlot: number): Promise<{ winner?: number; isComplete: boolean }> {
    const { run } = this.player;
    const field: Racer[] = listRacers(run).slice(firstSlot);
    const findSlot = (racer: Racer): number => firstSlot + field.indexOf(racer);
    const progress = this.context.showProgress(options.trials, 0, "candidates");
    let leader: Racer | undefined;
    let isComplete = true;
    try {
      for (const { racers, games, numDone } of race(options, field)) {
        await this.addCandidates(field.slice(run.candidates.length - firstSlot).map(({ values }) => values));
        const best = leader ? `; best ${formatValues(leader.values)}` : "";
        const jobs = run.games.slice(0, games).flatMap(({ index, trials }) =>
          takeTurns(racers.map(findSlot), index)
            .filter((slot) => !trials[slot])
            .map((slot) => async (signal: AbortSignal) => {
              await this.play(index, [slot], signal);
              progress.update(numDone, `${formatCount(this.numPlayed, "game")} played${best}`);
            }),
        );
        await this.player.runJobs(jobs, () => leader !== undefined && this.isTimeForCheck());
        for (const racer of racers) racer.results = listResults(run, findSlot(racer));
        leader = findLeader(field, options.by, options.games);
        isComplete = racers.every(({ results }) => results.length >= games);
        if (!isComplete) break;
      }
      if (isComplete) progress.update(field.length, `${formatCount(this.numPlayed, "game")} played`);
    } finally {
      progress.stop();
    }
    return { winner: leader && findSlot(leader), isComplete };
  }

  async check(searchGames: number, slots: readonly number[]): Promise<void> {
    const unseen = this.player.run.games.slice(searchGames);
    this.context.log(`Checking the winner on ${formatCount(unseen.length, "game")} that the search never saw.`);
    const progress = this.context.showProgress(unseen.length, 0);
    let done = 0;
    const jobs = unseen.map(({ index, trials }) => async (signal: AbortSignal) => {
      await this.play(
        index,
        slots.filter((slot) => !trials[slot]),
        signal,
      );
      progress.update(++done, "");
    });
    await this.player.runJobs(jobs).finally(() => progress.stop());
  }

  private isTimeForCheck(): boolean {
    const { endsAt = Infinity } = this.context;
    const elapsed = performance.now() - this.startedAt;
    const left = endsAt - performance.now();
    return left < Math.min(elapsed, (CHECK_MARGIN * this.checkSize * elapsed) / this.numPlayed);
  }

  private async play(index: number, slots: readonly number[], signal: AbortSignal): Promise<void> {
    const { player, side } = this;
    const sides = slots.map((slot): [number, LiveSide] => [
      slot,
      { ...side, values: player.run.candidates[slot]?.values },
    ]);
    await player.save(index, await player.play(index, sides, signal));
    this.numPlayed += slots.length;
  }
}
