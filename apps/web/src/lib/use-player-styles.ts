import { useQuery } from "@tanstack/react-query";
import { useEffect, useMemo } from "react";
import useLocalStorageState from "use-local-storage-state";
import { type Contest, useTRPC } from "./api";
import { getRivalStyle, type LineStyle, US } from "./colours";

/**
 * Each player's colour, on every page. Colours go by place when this browser first sees a player, so that the leaders
 * differ. They then stay, whoever else is charted and however the places change.
 */
export function usePlayerStyles({ id: contestId, createdAt, player: us }: Contest): (player: string) => LineStyle {
  const standings = useQuery(useTRPC().standings.table.queryOptions({ contestId })).data?.standings;
  const [known, setKnown] = useLocalStorageState<string[]>(`slalom-colours-${contestId}-${createdAt}`);
  const order = useMemo(
    () => [...new Set([...(known ?? []), ...(standings ?? []).map(({ player }) => player)])],
    [known, standings],
  );
  useEffect(() => {
    if (order.length > (known?.length ?? 0)) setKnown(order);
  }, [order, known, setKnown]);
  return useMemo(() => {
    const rivals = order.filter((player) => player !== us);
    return (player) => (player === us ? { colour: US } : getRivalStyle(Math.max(0, rivals.indexOf(player))));
  }, [order, us]);
}
