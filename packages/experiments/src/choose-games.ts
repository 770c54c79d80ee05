/** The games of an experiment, each with the seed that every side plays it with. */
import {
  type Database,
  type GameRecord,
  getRunGame,
  listChosenGames,
  listGames,
  type RunGame,
  refuseDatabaseFile,
  resolveContest,
  type StoredRun,
} from "@slalom/db";
import { loadFile, MAX_GAMES, readGames } from "@slalom/formats";
import { InputError } from "@slalom/runtime";
import { drawSeed, formatGame, makeRandom, type WireGame } from "@slalom/sim";
import { CROWDED_FAMILIES, FAMILY_NAMES, type Family, generateGames, ORDINARY_FAMILIES } from "@slalom/solver";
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
const FAMILY_GROUPS = new Map<string, readonly Family[]>([
  ...Object.entries({ ordinary: ORDINARY_FAMILIES, crowded: CROWDED_FAMILIES, all: FAMILY_NAMES }),
  ...FAMILY_NAMES.map((name) => [name, [name]] as const),
]);
/** A contest's games are read this many at a time, since each comes with all its plans. */
const BATCH = 50;

export const usesContest = ({ contest, lost, last }: GameSource): boolean => (contest ?? lost ?? last) !== undefined;

/** The number in `--games`, or undefined where it names a suite or a file. */
function parseGameCount({ games = "" }: GameSource): number | undefined {
  if (!/^[-+]?[\d.]+$/.test(games)) return undefined;
  const count = Number(games);
  if (Number.isInteger(count) && count >= 1 && count <= MAX_GAMES) return count;
  throw new InputError(`--games takes a whole number from 1 to ${MAX_GAMES}, not ${games}`);
}

/** Where the flags name no games, they are those that `run` has finished, or else `defaultGames`. */
export async function chooseGames(
  db: Database,
  source: GameSource,
  defaultGames = "",
  run?: StoredRun,
): Promise<RunGame[]> {
  const games: RunGame[] = [];
  const count = parseGameCount(source);
  if (usesContest(source)) {
    for await (const [game] of readContestGames(db, source, false)) games.push(game);
    return games;
  }
  if (!run || (source.games && !count)) return loadGames({ ...source, games: source.games ?? defaultGames });
  const finished = run.games.filter(({ trials }) => trials.every(Boolean));
  if (finished.length < (count ?? 1)) throw new InputError(`run ${run.id} has only ${finished.length} finished games`);
  for (const { index } of finished.slice(0, count)) {
    const { plans, played, ...game } = await getRunGame(db, run.id, index);
    games.push(game);
  }
  return games;
}

/** Each chosen game, with all that is stored of it. With `ranked`, games with no results yet are left out. */
export async function* readContestGames(
  db: Database,
  source: GameSource,
  ranked: boolean,
): AsyncGenerator<[RunGame, GameRecord]> {
  const count = parseGameCount(source);
  if (source.family || (source.games && !count))
    throw new InputError("a contest's games cannot be combined with a file, a suite or --family");
  const contest = await resolveContest(db, source.contest);
  const chosen = await listChosenGames(db, contest, { ...source, playable: true, ranked });
  const ids = chosen.slice(0, count).map(({ id }) => id);
  if (ids.length === 0)
    throw new InputError(`contest ${contest.id} has no ${source.lost ? "lost " : ""}game with stored targets`);
  while (ids.length > 0) {
    for (const stored of await listGames(db, contest.id, ids.splice(0, BATCH))) {
      const targets = stored.targets as WireGame;
      const seed = chooseSeed(source, stored.id, stored.submissions.findLast(({ seed }) => seed !== null)?.seed);
      const family = `${targets.optional.length} optional`;
      yield [{ name: `game-${stored.id}`, family, par: null, targets, seed }, stored];
    }
  }
}

/** Generated games, a suite or a file. */
export async function loadGames(source: GameSource & { games: string }): Promise<RunGame[]> {
  const { games: which, family: families, seed = DEFAULT_SEED, encoding } = source;
  const count = parseGameCount(source);
  if (families && !count) throw new InputError("--family chooses generated games, so give --games a number");
  const builtIn = isSuiteName(which)
    ? SUITES[which]
    : count && generateGames(count, seed, families?.flatMap(parseFamily));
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

function parseFamily(name: string): readonly Family[] {
  const group = FAMILY_GROUPS.get(name);
  if (group) return group;
  throw new InputError(
    `there is no family ${JSON.stringify(name)}: choose from ${[...FAMILY_GROUPS.keys()].join(", ")}`,
  );
}
