/** Runs `tune`: a search, and then a check of its winner on unseen games. Every result is stored as it arrives. */
import { type StoredRun, saveCandidates } from "@slalom/db";
import { formatCount } from "@slalom/runtime";
import { range } from "es-toolkit";
import { DEFAULT_SEED } from "../choose-games";
import { type Budget, parseLiveSide } from "../sides";
import { findFirstRacer, listResults, type Measure } from "../statistics";
import { playStoredRun, type RunContext, takeTurns } from "../stored-run";
import { formatParameter, formatValues, type Values } from "./parameters";
import { findLeader, type Racer, race } from "./race";
import { applyValues, defineSearchSpace } from "./search-space";
import { chooseTuningGames, type TuningGameSource } from "./tuning-games";

export interface Tuning extends TuningGameSource, Budget {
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
  const { db, log, showProgress, endsAt = Infinity } = context;
  const side = await parseLiveSide(tuning.planner, { seconds, threads, startUp });
  const { parameters, start } = defineSearchSpace(side, tuning.params, tuning.starts);
  const { games, searchGames } = await chooseTuningGames(db, tuning);
  const texts = { parameters: parameters.map(formatParameter), start: start && formatValues(start) };
  const settings = { seconds, threads, startUp, seed, by, trials, searchGames, ...texts };
  const lists = [Object.values(start ?? {}), ...parameters.map((each) => (each.kind === "list" ? each.values : []))];
  const redisUrl = lists.flat().every((value) => typeof value === "number") ? context.redisUrl : undefined;
  if (redisUrl !== context.redisUrl) log("Workers take only numbers as values, so the candidates are played here.");
  const plan = { kind: "tune", games, sides: [side], settings } as const;

  return playStoredRun(plan, { ...context, redisUrl }, async (run, playJobs) => {
    const addCandidates = async (all: readonly Values[], isStart = false): Promise<void> => {
      const prefix = side.commit ? `git:${side.commit.id}:` : "";
      const added = all.map((values) => ({ values, isStart, planner: prefix + applyValues({ ...side, values }) }));
      await saveCandidates(db, run.id, added, run.candidates.length);
      run.candidates.push(...added);
    };
    const limits = `up to ${formatCount(trials, "candidate")} on ${formatCount(searchGames, "game")}`;
    log(`Tuning ${texts.parameters.join(", ")} by ${by}, with ${limits}.`);
    if (start && run.candidates.length === 0) await addCandidates([start], true);
    const firstSlot = findFirstRacer(run);
    const stored = run.candidates.map(({ values }, slot): Racer => ({ values, results: listResults(run, slot) }));
    const field = stored.slice(firstSlot);
    const findSlot = (racer: Racer): number => firstSlot + field.indexOf(racer);
    const unseen = run.games.slice(searchGames);
    const startedAt = performance.now();
    let numPlayed = 0;
    let leader: Racer | undefined;
    let isCut = false;
    const isTimeForCheck = (): boolean => {
      const share = Math.min(1, (CHECK_MARGIN * unseen.length * (start ? 2 : 1)) / numPlayed);
      isCut = leader !== undefined && endsAt - performance.now() < share * (performance.now() - startedAt);
      return isCut;
    };

    const searching = showProgress(trials, 0, "candidates");
    try {
      const options = { parameters, by, trials, seed, games: searchGames, start: firstSlot === 0 ? start : undefined };
      for (const { racers, games: size, numDone } of race(options, field)) {
        await addCandidates(field.slice(run.candidates.length - firstSlot).map(({ values }) => values));
        const slots = racers.map(findSlot);
        const jobs = range(size).flatMap((index) => takeTurns(slots, index).map((slot) => ({ index, slots: [slot] })));
        const best = leader ? `; best ${formatValues(leader.values)}` : "";
        const report = (): void => searching.update(numDone, `${formatCount(++numPlayed, "game")} played${best}`);
        await playJobs(jobs, report, isTimeForCheck);
        for (const racer of racers) racer.results = listResults(run, findSlot(racer));
        leader = findLeader(field, by, searchGames);
        if (isCut) break;
      }
      if (!isCut) searching.update(field.length, "");
    } finally {
      searching.stop();
    }
    if (!leader) return true;

    log(`Checking the winner on ${formatCount(unseen.length, "game")} that the search never saw.`);
    const checking = showProgress(unseen.length, 0);
    const slots = [...new Set([findSlot(leader), ...(start ? [0] : [])])];
    const jobs = unseen.map(({ index }) => ({ index, slots }));
    await playJobs(jobs, (numDone) => checking.update(numDone, "")).finally(() => checking.stop());
    return !isCut;
  });
}
