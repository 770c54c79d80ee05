import { useMutation, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { type Contest, useTRPC } from "~/lib/api";
import { exact } from "~/lib/format";
import { MAX_LISTED_GAMES, useChosenRange, useGameRange } from "~/lib/use-game-range";
import { Notice } from "./badge";
import { Button, Select, WholeNumber } from "./controls";
import { PageTitle } from "./layout";
import { Loaded, Problem } from "./states";
import { TeamOnly } from "./team-only";

interface RangeTitleProps {
  readonly title: string;
  readonly contest: Contest;
  /** The page has no limit on its games, so an empty field stands for the contest's first or last game. */
  readonly showsAll?: boolean;
  /** Further controls. */
  readonly children?: ReactNode;
}

/** The top of a page that is about a range of a contest's games. */
export function RangeTitle({ title, contest, showsAll, children }: RangeTitleProps): ReactNode {
  const { chosen, choose, zoom } = useChosenRange();
  const { range, isCut } = useGameRange(contest);
  const from = Math.max(showsAll ? 1 : range.from, contest.firstGameId);
  const to = (showsAll ? undefined : range.to) ?? contest.lastGameId;
  const actions = (
    <>
      {children}
      <WholeNumber
        label="From game"
        value={chosen.from}
        placeholder={`${from}`}
        onChange={(id) => choose({ from: id })}
      />
      <WholeNumber label="to" value={chosen.to} placeholder={`${to}`} onChange={(id) => choose({ to: id })} />
      <Button disabled={chosen.from === null && chosen.to === null} onClick={() => zoom({ from: null, to: null })}>
        All games
      </Button>
    </>
  );
  return (
    <>
      <PageTitle title={title} hint={contest.name} actions={actions} />
      <Caveats contest={contest} />
      {(chosen.from ?? 0) > (chosen.to ?? Infinity) && <Notice tone="warn">This range ends before it starts.</Notice>}
      {isCut && !showsAll && (
        <Notice>
          These are games {from} to {to}. Choose any others, up to {exact(MAX_LISTED_GAMES)} at a time.
        </Notice>
      )}
    </>
  );
}

/** What a reader has to know before trusting a contest's figures. */
export function Caveats({ contest }: { contest: Contest }): ReactNode {
  const gaps = useQuery(useTRPC().contests.gaps.queryOptions({ contestId: contest.id })).data;
  return (
    <>
      {contest.source === "imported" && <WhoAreWe contest={contest} />}
      {gaps && <Notice>{gaps}</Notice>}
      {contest.discrepancy && (
        <Notice tone="warn">The standings differ from the server's: {contest.discrepancy}.</Notice>
      )}
    </>
  );
}

/** Lets the team choose whose side to see an imported table from. */
function WhoAreWe({ contest: { id: contestId, player: us } }: { contest: Contest }): ReactNode {
  const trpc = useTRPC();
  const table = useQuery(trpc.standings.table.queryOptions({ contestId }));
  const choose = useMutation(trpc.contests.choosePlayer.mutationOptions());
  return (
    <div className="flex flex-wrap items-center justify-between gap-2 rounded-lg bg-well px-4 py-2 text-sm text-muted">
      An imported table has results only: no targets, plans or timings.
      <Loaded query={table} isInline>
        {({ standings }) => (
          <TeamOnly>
            <Select
              label="We are"
              value={us}
              options={[...(us === null ? [null] : []), ...standings.map(({ player }) => player)]}
              getLabel={(player) => player ?? "nobody yet"}
              onChange={(player) => player !== null && choose.mutate({ contestId, player })}
            />
          </TeamOnly>
        )}
      </Loaded>
      <Problem error={choose.error} />
    </div>
  );
}
