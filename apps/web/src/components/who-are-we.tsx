import { useMutation, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { type Contest, useTRPC } from "~/lib/api";
import { Notice } from "./badge";
import { Select } from "./controls";
import { TeamOnly } from "./team-only";

/** For an imported table: says that it has no plans, and lets the team choose whose side to see it from. */
export function WhoAreWe({ contest }: { contest: Contest }): ReactNode {
  const trpc = useTRPC();
  const isImported = contest.source === "imported";
  const table = useQuery({ ...trpc.standings.table.queryOptions({ contestId: contest.id }), enabled: isImported });
  const choose = useMutation(trpc.contests.choosePlayer.mutationOptions());
  if (!isImported) return null;

  const players = table.data?.standings.map(({ player }) => player) ?? [];
  return (
    <div className="flex flex-wrap items-center justify-between gap-2 rounded-lg bg-well px-4 py-2 text-sm text-muted">
      An imported table has results only: no targets, plans or timings.
      <TeamOnly>
        <Select
          label="We are"
          value={contest.player}
          options={contest.player === null || players.length === 0 ? [contest.player, ...players] : players}
          getLabel={(player) => player ?? "nobody yet"}
          onChange={(player) => player !== null && choose.mutate({ contestId: contest.id, player })}
        />
      </TeamOnly>
      {choose.error && <Notice tone="bad">{choose.error.message}</Notice>}
    </div>
  );
}
