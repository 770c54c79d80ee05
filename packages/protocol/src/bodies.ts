/** Reply bodies that more than one program writes. */
import type { Point, SpelledPoint, Standing, Step } from "@slalom/sim";
import { spellComputed } from "./decimal";
import type { Body } from "./schemas";

const spell = ({ x, y }: Point): SpelledPoint => ({ x: spellComputed(x), y: spellComputed(y) });

export function makeStepBody({ p, v, score }: Step): Body<"eval">["result"][number] {
  return { p: spell(p), v: spell(v), score };
}

export function makeRankingBody(gameId: number, standings: readonly Standing[]): Body<"ranking"> {
  return {
    game_id: gameId,
    ranking: standings.map(({ place, player, total }) => ({ rank: place, user_id: player, point: String(total) })),
  };
}
