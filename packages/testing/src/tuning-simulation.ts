/**
 * Runs the search of `tune` on made-up planners whose best values are known. No game is played: a score is the game's own
 * level, less the candidate's known loss, plus normal noise. Tests and a benchmark share this.
 */

import { type Measure, summariseTuning, type TrialScore } from "@slalom/experiments/statistics";
import { makeRandom, type Random } from "@slalom/sim";
import { fromPosition, parseParameter, toPosition, type Values } from "../../experiments/src/tuning/parameters";
import { findLeader, type Racer, race } from "../../experiments/src/tuning/race";

export interface Problem {
  readonly params: readonly string[];
  /** The loss in points of a value that is half its range from the best one, and of a wrong value of a list. */
  readonly steepness: number;
  /** The standard deviation of a score about its mean, in points. */
  readonly noise: number;
  readonly by: Measure;
}

export interface Outcome {
  /** How many points a game the chosen values are truly below the best ones. */
  readonly loss: number;
  readonly gamesPlayed: number;
}

const GAMES = 60;
const TRIALS = 60;

const drawNormal = (random: Random): number =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

/** The seed decides where the best values lie. */
function makePlanner({ params, steepness, noise }: Problem, seed: number) {
  const random = makeRandom(seed, 1);
  const parameters = params.map(parseParameter);
  const optimum = parameters.map((parameter) => fromPosition(parameter, random()));
  const levels = Array.from({ length: 2 * GAMES }, () => 120 + 15 * drawNormal(random));
  const computeLoss = (values: Values): number =>
    parameters.reduce((total, parameter, i) => {
      const value = values[parameter.name];
      if (parameter.kind === "list") return total + (value === optimum[i] ? 0 : steepness);
      const distance = toPosition(parameter, Number(value)) - toPosition(parameter, Number(optimum[i]));
      return total + steepness * (2 * distance) ** 2;
    }, 0);
  const play = (values: Values, game: number): TrialScore => ({
    score: Math.floor((levels[game] ?? 0) - computeLoss(values) + noise * drawNormal(random) + random()),
    pointSteps: [291 + Math.floor(10 * random())],
  });
  const playUpTo = ({ values, results }: Racer, games: number): void => {
    while (results.length < games) results.push(play(values, results.length));
  };
  return { parameters, computeLoss, play, playUpTo };
}

/** The search with its default sizes, from starting values in the middle of each range, and then the check. */
export function simulateTuning(problem: Problem, seed: number): Outcome & { isGainClaimed: boolean } {
  const { parameters, computeLoss, play, playUpTo } = makePlanner(problem, seed);
  const { by, params } = problem;
  const start = Object.fromEntries(parameters.map((parameter) => [parameter.name, fromPosition(parameter, 0.5)]));
  const field: Racer[] = [];
  for (const heat of race({ parameters, by, seed, start, trials: TRIALS, games: GAMES }, field))
    for (const racer of heat.racers) playUpTo(racer, heat.games);

  const winner = findLeader(field, by, GAMES) as Racer;
  const findTrial = (racer: Racer, game: number): TrialScore | null => {
    if (game < GAMES) return racer.results[game] ?? null;
    return racer === winner || racer === field[0] ? play(racer.values, game) : null;
  };
  // A made-up run has only the fields that decide whether there is a gain.
  const { isGain, gamesPlayed } = summariseTuning({
    isFinished: true,
    settings: { by, parameters: [...params], searchGames: GAMES },
    candidates: field.map(({ values }, i) => ({ values, planner: "made-up", isStart: i === 0 })),
    games: Array.from({ length: 2 * GAMES }, (_, game) => ({
      ...{ name: `game-${game}`, family: "made-up", par: null },
      trials: field.map((racer) => findTrial(racer, game)),
    })),
  } as unknown as Parameters<typeof summariseTuning>[0]);
  return { loss: computeLoss(winner.values), gamesPlayed, isGainClaimed: isGain };
}

/** A grid of `steps` evenly spaced values of each range and every value of each list. Each point plays every game. */
export function simulateGrid(problem: Problem, seed: number, steps: number): Outcome {
  const { parameters, computeLoss, playUpTo } = makePlanner(problem, seed);
  let grid: Values[] = [{}];
  for (const parameter of parameters) {
    const count = parameter.kind === "list" ? parameter.values.length : steps;
    const axis = Array.from({ length: count }, (_, i) => fromPosition(parameter, (i + 0.5) / count));
    grid = grid.flatMap((values) => axis.map((value) => ({ ...values, [parameter.name]: value })));
  }
  const field = grid.map((values): Racer => ({ values, results: [] }));
  for (const racer of field) playUpTo(racer, GAMES);
  return {
    loss: computeLoss((findLeader(field, problem.by, GAMES) as Racer).values),
    gamesPlayed: grid.length * GAMES,
  };
}
