/** Reply bodies that more than one program writes. */
import type { Point, Standing, Step, WirePoint } from "@slalom/sim";
import { formatComputed } from "./decimal";
import type { Body } from "./schemas";

const formatVector = ({ x, y }: Point): WirePoint => ({ x: formatComputed(x), y: formatComputed(y) });

export function makeStepBody({ p, v, score }: Step): Body<"eval">["result"][number] {
  return { p: formatVector(p), v: formatVector(v), score };
}

export function makeRankingBody(gameId: number, standings: readonly Standing[]): Body<"ranking"> {
  return {
    game_id: gameId,
    ranking: standings.map(({ place, player, total }) => ({ rank: place, user_id: player, point: String(total) })),
  };
}
