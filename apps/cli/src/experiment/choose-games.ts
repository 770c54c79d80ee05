import { type Database, getRun, getRunGame, listRevealedGames, type RunGame, resolveContest } from "@slalom/db";
import { loadFile, MAX_GAMES, readGames } from "@slalom/protocol/files";
import { drawSeed, InputError, makeRandom, spellGame } from "@slalom/sim";
import { type BenchGame, generateGames, SUITES } from "@slalom/solver";
import type { ExperimentFlags } from "./flags";
import type { StoredSide } from "./sides";

type Unseeded = Omit<RunGame, "seed">;

/** The games of an experiment, each with the seed that every side plays it with. */
export async function chooseGames(
  db: Database,
  flags: ExperimentFlags,
  defaultGames: string,
  stored?: StoredSide,
): Promise<RunGame[]> {
  const { games: source, contest, seed } = flags;
  const count = source !== undefined && /^[-+]?[\d.]+$/.test(source) ? Number(source) : undefined;
  if (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= MAX_GAMES)) {
    throw new InputError(`--games takes a whole number from 1 to ${MAX_GAMES}, not ${source}`);
  }
  const isNamed = source !== undefined && count === undefined;
  if (isNamed && contest !== undefined)
    throw new InputError("the games come either from --contest or from a file, not both");
  if (stored && !isNamed && contest === undefined) return gamesOfRun(db, stored.runId, count);

  const games =
    contest === undefined
      ? await gamesOf(source ?? defaultGames, flags)
      : (await gamesOfContest(db, contest)).slice(0, count);
  return games.map((game, i) => ({ ...game, seed: drawSeed(makeRandom(seed, -1, i)) }));
}

async function gamesOf(source: string, { seed, encoding }: ExperimentFlags): Promise<Unseeded[]> {
  const spell = ({ name, family, par, game }: BenchGame): Unseeded => ({
    name,
    family,
    par: par ?? null,
    targets: spellGame(game),
  });
  if (source === "standard" || source === "hard") return SUITES[source].map(spell);
  if (/^\d+$/.test(source)) return generateGames(Number(source), seed).map(spell);
  return readGames(await loadFile(source, "games", encoding)).map(({ name, family, par, targets }, i) => ({
    name: name ?? `game-${i + 1}`,
    family: family ?? "other",
    par: par ?? null,
    targets,
  }));
}

async function gamesOfContest(db: Database, which: string): Promise<Unseeded[]> {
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

async function gamesOfRun(db: Database, runId: number, count: number | undefined): Promise<RunGame[]> {
  const played = (await getRun(db, runId)).games.filter(({ trials }) => trials.every(Boolean));
  if (played.length < (count ?? 1)) throw new InputError(`run ${runId} has only ${played.length} finished games`);
  const games: RunGame[] = [];
  for (const { index } of played.slice(0, count)) {
    const { plans, ...game } = await getRunGame(db, runId, index);
    games.push(game);
  }
  return games;
}
