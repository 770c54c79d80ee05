/** The games of an experiment, each with the seed that every side plays it with. */
import {
  type Database,
  findCountedPlan,
  type GameRecord,
  listChosenGames,
  listGameProgress,
  listGames,
  type PlayedResult,
  type RunGame,
  refuseDatabaseFile,
  resolveContest,
} from "@slalom/db";
import { loadFile, MAX_GAMES, readGames } from "@slalom/formats";
import { InputError } from "@slalom/runtime";
import { drawSeed, formatGame, listPointSteps, makeRandom, parseGame, type WireGame } from "@slalom/sim";
import {
  CROWDED_FAMILIES,
  FAMILY_NAMES,
  type Family,
  generateGames,
  ORDINARY_FAMILIES,
  scorePlan,
} from "@slalom/solver";
import { isSuiteName, SUITES } from "./suites";

export interface GameSource {
  /** A number of generated games, the name of a built-in suite, or a games file. */
  readonly games?: string;
  /** Of generated games: families, or groups of them. */
  readonly family?: readonly string[];
  /** A stored contest, by id or name. `lost` and `last` choose among its games, and alone they mean the latest contest. */
  readonly contest?: string;
  readonly lost?: boolean;
  readonly last?: number;
  /** Without one, a game from a file or a contest keeps the seed that it had. */
  readonly seed?: number;
  readonly encoding?: string;
}

export const DEFAULT_SEED = 1;
const FAMILY_GROUPS: Readonly<Record<string, readonly Family[]>> = {
  ordinary: ORDINARY_FAMILIES,
  crowded: CROWDED_FAMILIES,
  all: FAMILY_NAMES,
  ...Object.fromEntries(FAMILY_NAMES.map((name) => [name, [name]])),
};
/** A contest's games are read this many at a time, since each comes with all its plans. */
const BATCH = 50;

export const usesContest = ({ contest, lost, last }: GameSource): boolean => (contest ?? lost ?? last) !== undefined;

/** The number in `--games`, or undefined where it names a suite or a file. */
export function parseGameCount({ games = "" }: GameSource): number | undefined {
  if (!/^[-+]?[\d.]+$/.test(games)) return undefined;
  const count = Number(games);
  if (Number.isInteger(count) && count >= 1 && count <= MAX_GAMES) return count;
  throw new InputError(`--games takes a whole number from 1 to ${MAX_GAMES}, not ${games}`);
}

/** `defaultGames` stands in for `--games` where no contest is named. With `hasResults`, each game also has `played`. */
export async function chooseGames(
  db: Database,
  source: GameSource,
  defaultGames: string,
  hasResults = false,
): Promise<RunGame[]> {
  if (!usesContest(source)) return loadGames({ ...source, games: source.games ?? defaultGames });
  const count = parseGameCount(source);
  if (source.family || (source.games !== undefined && count === undefined))
    throw new InputError("a contest's games cannot be combined with a file, a suite or --family");
  const contest = await resolveContest(db, source.contest);
  const unranked = hasResults ? (await listGameProgress(db, contest.id)).filter(({ isRanked }) => !isRanked) : [];
  const chosen = await listChosenGames(db, contest, { lost: source.lost, playable: true });
  const playable = chosen.map(({ id }) => id).filter((id) => !unranked.some((game) => game.id === id));
  const ids = playable.slice(-(source.last ?? 0)).slice(0, count);
  if (ids.length === 0)
    throw new InputError(`contest ${contest.id} has no ${source.lost ? "lost " : ""}game with stored targets`);
  const games: RunGame[] = [];
  for (let first = 0; first < ids.length; first += BATCH) {
    for (const game of await listGames(db, contest.id, ids.slice(first, first + BATCH))) {
      const targets = game.targets as WireGame;
      const seed = chooseSeed(source, game.id, game.submissions.findLast(({ seed }) => seed !== null)?.seed);
      const played = hasResults ? readPlayedResult(game, contest.player) : null;
      games.push({
        name: `game-${game.id}`,
        family: `${targets.optional.length} optional`,
        par: null,
        targets,
        seed,
        played,
      });
    }
  }
  return games;
}

/** Generated games, a suite or a file. */
export async function loadGames(source: GameSource & { games: string }): Promise<RunGame[]> {
  const { games: which, family: families, seed = DEFAULT_SEED, encoding } = source;
  const count = parseGameCount(source);
  if (families && !count) throw new InputError("--family chooses generated games, so give --games a number");
  const builtIn = isSuiteName(which)
    ? SUITES[which]
    : count && generateGames(count, seed, families && parseFamilies(families));
  if (!builtIn) refuseDatabaseFile(which);
  const games = builtIn
    ? builtIn.map(({ game, ...labels }) => ({ ...labels, targets: formatGame(game), seed: undefined }))
    : readGames(await loadFile(which, "games", encoding));
  return games.map(({ name, family, par, targets, seed: own }, i) => ({
    name: name ?? `game-${i + 1}`,
    family: family ?? "other",
    par: par ?? null,
    targets,
    seed: chooseSeed(source, i, own),
  }));
}

function chooseSeed({ seed }: GameSource, position: number, own: number | null | undefined): number {
  return (seed === undefined ? own : undefined) ?? drawSeed(makeRandom(seed ?? DEFAULT_SEED, -1, position));
}

function parseFamilies(texts: readonly string[]): Family[] {
  const families = texts
    .join()
    .split(",")
    .flatMap((name) => {
      if (Object.hasOwn(FAMILY_GROUPS, name)) return FAMILY_GROUPS[name] ?? [];
      throw new InputError(
        `there is no family ${JSON.stringify(name)}: choose from ${Object.keys(FAMILY_GROUPS).join(", ")}`,
      );
    });
  return [...new Set(families)];
}

/** A stored plan is used only if it gives the score of its result. Rivals' plans come with the order of the results. */
function readPlayedResult(game: GameRecord, us: string | null): PlayedResult {
  const targets = parseGame(game.targets as WireGame);
  const results = game.results.map(({ player, rank, score }) => {
    const plan = findCountedPlan(game, player, us);
    const pointSteps = plan ? listPointSteps(scorePlan(targets, plan.map(Number)).scores) : [];
    return { player, rank, score, pointSteps: pointSteps.length === score ? pointSteps : undefined };
  });
  const { rank = null, score = null, pointSteps } = results.find(({ player }) => player === us) ?? {};
  return { gameId: game.id, rank, score, pointSteps, rivals: results.filter(({ player }) => player !== us) };
}
