/**
 * The search behind `tune`: iterated racing, with successive halving inside each race.
 *
 * Candidates come in generations. A generation plays the first eighth of the games, and only its better half goes on to
 * play twice as many, and so on up to all the games. A candidate also stops as soon as a paired t-test shows that it is
 * behind the best one. The next generation is drawn near the elites, the best candidates so far, and ever closer to them.
 *
 * The search depends only on its seed and the results, so running it again over stored results resumes or extends it.
 */
import { makeRandom, type Random } from "@slalom/sim";
import { clamp, mean, sum, sumBy } from "es-toolkit";
import { decideOutcome, type Measure, type TrialScore } from "../statistics/comparison";
import { computeStudentInterval } from "../statistics/intervals";
import type { Parameter, Values } from "./parameters";
import { drawEvenly, drawNear, findCentre, sortByMerit } from "./sampler";

export interface Racer {
  readonly values: Values;
  /** In the first games of the search, by game. */
  results: TrialScore[];
}

interface RaceOptions {
  readonly parameters: readonly Parameter[];
  readonly by: Measure;
  /** The most candidates, and the most games that one of them plays. */
  readonly trials: number;
  readonly games: number;
  readonly seed: number;
  /** Starting values within the parameters' ranges. They are the first candidate, and play every game. */
  readonly start?: Values;
}

/** The caller must give these racers their results in the first `games` games, before it asks for the next heat. */
interface Heat {
  readonly racers: readonly Racer[];
  readonly games: number;
  /** How many candidates have played all that they will. */
  readonly numDone: number;
}

/** The share of the candidates that the first generation spreads over the whole space. */
const EXPLORING_SHARE = 1 / 3;
/** Three halvings leave one candidate of eight. */
const GENERATION_SIZE = 8;
const HEAT_SHARES = [1 / 8, 1 / 4, 1 / 2, 1];
/** A t-test on fewer games says next to nothing. */
const FEWEST_GAMES = 3;
const NUM_ELITES = 4;
/** The standard deviation of a draw, as a share of each range, at the start of the search and at its end. */
const FIRST_SPREAD = 0.3;
const LAST_SPREAD = 0.06;
/** After this many draws in a row that were all tried before, the region, or the whole space, is taken to be used up. */
const DRAWS_NEAR = 30;
const DRAWS_ANYWHERE = 3000;

/** Yields the heats to play. `field` gets each new candidate. Any that it holds already are used in place of new draws. */
export function* race(options: RaceOptions, field: Racer[]): Generator<Heat> {
  const { by, trials, games, seed, start } = options;
  const heatSizes = new Set(HEAT_SHARES.map((share) => clamp(Math.ceil(share * games), FEWEST_GAMES, games)));
  let numDone = 0;
  if (start) {
    if (field.length === 0) field.push({ values: start, results: [] });
    yield { racers: field.slice(0, 1), games, numDone: numDone++ };
  }

  for (let generation = 0; numDone < trials; generation++) {
    const earlier = field.slice(0, numDone);
    const leader = findLeader(earlier, by, games);
    const size = generation === 0 ? Math.max(GENERATION_SIZE, Math.round(EXPLORING_SHARE * trials)) : GENERATION_SIZE;
    const end = Math.min(numDone + size, trials);
    const elites = leader ? findElites(earlier, leader, by) : [];
    const drawn = drawGeneration(options, end - field.length, field, elites, makeRandom(seed, -2, generation));
    field.push(...drawn.map((values) => ({ values, results: [] })));
    const entered = field.slice(numDone, end);
    if (entered.length === 0) return;
    let racers = entered;
    for (const heatSize of heatSizes) {
      yield { racers, games: heatSize, numDone: numDone + entered.length - racers.length };
      racers = keepBetterHalf(racers, leader, by, heatSize);
    }
    numDone += entered.length;
  }
}

/** A game in which a candidate crashed counts as 0, even if it gave a plan first. */
export function countResult({ score, pointSteps, fault }: TrialScore): TrialScore {
  return fault === "crash" ? { score: 0, pointSteps: [], fault } : { score, pointSteps, fault };
}

export function hasOnlyFailed({ results }: Racer, games = results.length): boolean {
  return results.slice(0, games).every(({ fault, score }) => fault && score === 0);
}

/** The lead of one racer over another, in each of the first `games` games that both have played. */
export function listLeads(racer: Racer, other: Racer, by: Measure, games = Infinity): number[] {
  const shared = racer.results.slice(0, Math.min(games, other.results.length));
  return shared.map((a, game) => {
    const b = other.results[game] as TrialScore;
    return by === "wins" ? decideOutcome({ a, b }) : a.score - b.score;
  });
}

/** Among those that played every game, each takes the lead from the leader before it by beating that leader. */
export function findLeader<T extends Racer>(racers: readonly T[], by: Measure, games: number): T | undefined {
  let leader: T | undefined;
  for (const racer of racers) {
    if (racer.results.length < games || hasOnlyFailed(racer)) continue;
    if (!leader || sum(listLeads(racer, leader, by)) > 0) leader = racer;
  }
  return leader;
}

function keepBetterHalf(racers: readonly Racer[], leader: Racer | undefined, by: Measure, games: number): Racer[] {
  const working = racers.filter((racer) => !hasOnlyFailed(racer, games));
  const rivals = leader ? [leader, ...working] : working;
  const ranked = sortByMerit(rivals, (racer) => sumBy(rivals, (other) => sum(listLeads(racer, other, by, games))));
  const isHopeless = (racer: Racer): boolean =>
    computeStudentInterval(listLeads(racer, ranked[0] ?? racer, by, games))[1] < 0;
  // With no leader to beat, two racers go on, so that the later games still decide something.
  const numKept = Math.max(Math.ceil(racers.length / 2), leader ? 1 : 2);
  return ranked.filter((racer) => racer !== leader && !isHopeless(racer)).slice(0, numKept);
}

/** The best first. A candidate's lead is lowered by about one standard error, so a few lucky games count for little. */
function findElites(racers: readonly Racer[], leader: Racer, by: Measure): Values[] {
  const others = racers.filter((racer) => racer !== leader && !hasOnlyFailed(racer));
  const ranked = sortByMerit(others, (racer) => {
    const leads = listLeads(racer, leader, by);
    return leads.length > 1 ? (mean(leads) + computeStudentInterval(leads)[0]) / 2 : sum(leads);
  });
  return [leader, ...ranked].slice(0, NUM_ELITES).map(({ values }) => values);
}

/** Up to `count` sets of values that have not been tried. There are fewer only when the space is used up. */
function drawGeneration(
  { parameters, trials }: RaceOptions,
  count: number,
  earlier: readonly Racer[],
  elites: readonly Values[],
  random: Random,
): Values[] {
  if (count <= 0) return [];
  const known = new Map(earlier.map(({ values }) => [JSON.stringify(values), values]));
  const add = (values: Values): boolean => known.size < known.set(JSON.stringify(values), values).size;
  const addFirstNew = (length: number, draw: () => Values): boolean => Array.from({ length }).some(() => add(draw()));

  // A lone elite is usually the starting values, and half of the generation then still explores.
  if (elites.length > 1) add(findCentre(parameters, elites));
  else for (const values of drawEvenly(parameters, Math.ceil(count / (1 + elites.length)), random)) add(values);
  const spread = FIRST_SPREAD * (LAST_SPREAD / FIRST_SPREAD) ** (earlier.length / trials);
  // Squaring favours the better elites.
  const nearElite = (): Values =>
    drawNear(parameters, elites[Math.floor(elites.length * random() ** 2)] as Values, spread, random);
  const anywhere = (): Values => drawEvenly(parameters, 1, random)[0] as Values;
  while (known.size < earlier.length + count)
    if (!addFirstNew(elites.length > 0 ? DRAWS_NEAR : 0, nearElite) && !addFirstNew(DRAWS_ANYWHERE, anywhere)) break;
  return [...known.values()].slice(earlier.length);
}
