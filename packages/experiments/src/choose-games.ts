import {
  type Database,
  getRun,
  getRunGame,
  listRevealedGames,
  type RunGame,
  refuseDatabaseFile,
  resolveContest,
} from "@slalom/db";
import { loadFile, MAX_GAMES, readGames } from "@slalom/formats";
import { drawSeed, formatGame, InputError, makeRandom } from "@slalom/sim";
import { type BenchGame, generateGames } from "@slalom/solver";
import type { StoredSide } from "./sides";
import { isSuiteName, SUITES } from "./suites";

export interface GameSource {
  /** A number of generated games, the name of a built-in suite, or a games file. */
  readonly games?: string;
  /** A stored contest, by id or name. */
  readonly contest?: string;
  readonly seed: number;
  readonly encoding?: string;
  /** Told of anything that was guessed about a games file. */
  readonly warn?: (message: string) => void;
}

type Unseeded = Omit<RunGame, "seed">;

/** The games of an experiment, each with the seed that every side plays it with. */
export async function chooseGames(
  db: Database,
  options: GameSource,
  defaultGames: string,
  stored?: StoredSide,
): Promise<RunGame[]> {
  const { games: source, contest, seed } = options;
  const count = source !== undefined && /^[-+]?[\d.]+$/.test(source) ? Number(source) : undefined;
  if (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= MAX_GAMES)) {
    throw new InputError(`--games takes a whole number from 1 to ${MAX_GAMES}, not ${source}`);
  }
  const isNamed = source !== undefined && count === undefined;
  if (isNamed && contest !== undefined)
    throw new InputError("the games come either from --contest or from a file, not both");
  if (stored && !isNamed && contest === undefined) return readRunGames(db, stored.runId, count);

  const games =
    contest === undefined
      ? await loadGames(`${count ?? source ?? defaultGames}`, options)
      : (await readContestGames(db, contest)).slice(0, count);
  return addSeeds(games, seed);
}

export function addSeeds(games: readonly Unseeded[], seed: number): RunGame[] {
  return games.map((game, i) => ({ ...game, seed: drawSeed(makeRandom(seed, -1, i)) }));
}

async function loadGames(source: string, { seed, encoding, warn }: GameSource): Promise<Unseeded[]> {
  const toRunGame = ({ name, family, par, game }: BenchGame): Unseeded => ({
    name,
    family,
    par: par ?? null,
    targets: formatGame(game),
  });
  if (isSuiteName(source)) return SUITES[source].map(toRunGame);
  if (/^\d+$/.test(source)) return generateGames(Number(source), seed).map(toRunGame);
  refuseDatabaseFile(source);
  return readGames(await loadFile(source, "games", encoding, warn)).map(({ name, family, par, targets }, i) => ({
    name: name ?? `game-${i + 1}`,
    family: family ?? "other",
    par: par ?? null,
    targets,
  }));
}

async function readContestGames(db: Database, which: string): Promise<Unseeded[]> {
  const { id } = await resolveContest(db, which);
  const games = await listRevealedGames(db, id);
  if (games.length === 0) throw new InputError(`contest ${id} has no game with stored targets`);
  return games.map((game) => ({
    name: `game-${game.id}`,
    family: `${game.targets.optional.length} optional`,
    par: null,
    targets: game.targets,
  }));
}

async function readRunGames(db: Database, runId: number, count: number | undefined): Promise<RunGame[]> {
  const played = (await getRun(db, runId)).games.filter(({ trials }) => trials.every(Boolean));
  if (played.length < (count ?? 1)) throw new InputError(`run ${runId} has only ${played.length} finished games`);
  const games: RunGame[] = [];
  for (const { index } of played.slice(0, count)) {
    const { plans, ...game } = await getRunGame(db, runId, index);
    games.push(game);
  }
  return games;
}
