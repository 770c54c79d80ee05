import { parseGame, type WireGame } from "@slalom/sim";
import type { BenchGame } from "@slalom/solver";
import bench from "../games/bench-games.json";
import hard from "../games/hard-games.json";

interface Entry {
  readonly name: string;
  readonly family?: string;
  readonly par: number;
  readonly state: WireGame;
}

const toGames = (entries: readonly Entry[]): BenchGame[] =>
  entries.map(({ name, family = "hard", par, state }) => ({ name, family, par, game: parseGame(state) }));

/** The built-in games with a par. They are for measuring: tune on generated games. */
export const SUITES = { standard: toGames(bench), hard: toGames(hard) } as const;
