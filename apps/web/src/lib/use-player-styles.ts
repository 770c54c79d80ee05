import { useQuery } from "@tanstack/react-query";
import { useEffect } from "react";
import useLocalStorageState from "use-local-storage-state";
import { type Contest, trpc } from "./api";
import { getRivalStyle, type LineStyle, US } from "./colours";

/** A contest's players, by place. */
export function usePlayers({ id: contestId }: Contest): string[] {
  return useQuery(trpc.standings.table.queryOptions({ contestId })).data?.standings.map(({ player }) => player) ?? [];
}

/**
 * Each player's colour, on every page. Colours go by place when this browser first sees a player, so that the leaders
 * differ. They then stay, whoever else is charted and however the places change.
 */
export function usePlayerStyles(contest: Contest): (player: string) => LineStyle {
  const [known = [], setKnown] = useLocalStorageState<string[]>(`slalom-colours-${contest.id}-${contest.createdAt}`);
  const order = [...new Set([...known, ...usePlayers(contest)])];
  useEffect(() => {
    if (order.length > known.length) setKnown(order);
  });
  const rivals = order.filter((player) => player !== contest.player);
  return (player) => (player === contest.player ? { colour: US } : getRivalStyle(Math.max(0, rivals.indexOf(player))));
}
