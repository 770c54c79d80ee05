import { parseGame, type WireGame } from "@slalom/sim";
import { type BenchGame, generateGames } from "@slalom/solver";
import bench from "../games/bench-games.json";
import crowded from "../games/crowded-games.json";
import hard from "../games/hard-games.json";

interface Entry {
  readonly name: string;
  readonly family?: string;
  readonly par?: number;
  readonly state: WireGame;
}

const toGames = (entries: readonly Entry[]): BenchGame[] =>
  entries.map(({ name, family = "hard", par, state }) => ({ name, family, par, game: parseGame(state) }));

/** The built-in games. `tuning` is for trying changes on, and the others are for measuring. `standard` and `hard` have a par. */
export const SUITES = {
  standard: toGames(bench),
  hard: toGames(hard),
  crowded: toGames(crowded),
  tuning: generateGames(72, 7001),
} as const;

export const isSuiteName = (name: string): name is keyof typeof SUITES => Object.hasOwn(SUITES, name);
