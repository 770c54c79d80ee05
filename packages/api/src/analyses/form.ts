/** A player's form is their recent results. Games from before a player joined say nothing about it. */
import type { ResultRow } from "@slalom/db";
import { type GameResults, groupByGame } from "./results";

/** Each player's first game. */
export type FirstGames = ReadonlyMap<string, number>;

/**
 * The recent games as they would have gone with everyone present. In each game before a player joined, the player
 * repeats one of their own later ranks in turn, and those at or below that rank move down.
 */
export function listFormGames(recent: readonly ResultRow[], firstGames: FirstGames): GameResults[] {
  const games = groupByGame(recent);
  const latecomers = [...firstGames].flatMap(([player, firstId]) => {
    const start = games.findIndex(([winner]) => (winner?.gameId ?? 0) >= firstId);
    if (start <= 0) return [];
    return [{ start, results: games.slice(start).map((game) => game.find((result) => result.player === player)) }];
  });
  return games.map((game, i) => {
    const added = latecomers.flatMap(({ start, results }) => (i < start && results[i % results.length]) || []);
    const filled = [...game];
    for (const result of added.sort((a, b) => a.rank - b.rank)) {
      const { gameId, score } = filled[result.rank - 1] ?? filled.at(-1) ?? result;
      filled.splice(result.rank - 1, 0, { ...result, gameId, score });
    }
    return added.length === 0 ? game : filled.map((result, index) => ({ ...result, rank: index + 1 }));
  });
}
