/** Reply bodies that more than one program writes. */
import type { Point, SpelledPoint, Standing, Step } from "@slalom/sim";
import { spellComputed } from "./decimal";
import type { Body } from "./schemas";

const spell = ({ x, y }: Point): SpelledPoint => ({ x: spellComputed(x), y: spellComputed(y) });

export function makeStepBody({ p, v, score }: Step): Body<"eval">["result"][number] {
  return { p: spell(p), v: spell(v), score };
}

/** It spells out its fields, since spreading a step's body takes as long as making it. */
export function makeReplayStepBody(step: Step): Body<"result">["result"][number] {
  const { p, v, score, nextRequired, takenOptional } = step;
  return { p: spell(p), v: spell(v), score, target: nextRequired, opt: takenOptional };
}

export function makeRankingBody(gameId: number, standings: readonly Standing[]): Body<"ranking"> {
  return {
    game_id: gameId,
    ranking: standings.map(({ place, player, total }) => ({ rank: place, user_id: player, point: String(total) })),
  };
}
