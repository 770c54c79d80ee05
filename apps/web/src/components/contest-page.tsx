/** What the pages about a contest's games have in common. */
import { fromColumns } from "@slalom/api/columns";
import { useMutation, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { type Contest, type GameSummary, trpc } from "~/lib/api";
import { exact } from "~/lib/format";
import { limitRange, MAX_LISTED_GAMES, useChosenRange } from "~/lib/use-game-range";
import { usePlayers } from "~/lib/use-player-styles";
import { Notice } from "./badge";
import { Button, Select, WholeNumber } from "./controls";
import { InContest, NoResults } from "./in-contest";
import { PageTitle } from "./layout";
import { Problem, Query } from "./states";
import { TeamOnly } from "./team-only";

interface RangeTitleProps {
  readonly title: string;
  readonly actions?: ReactNode;
  readonly contest: Contest;
  /** The games that empty fields stand for, where those are not the contest's first and last. */
  readonly range?: { readonly from: number; readonly to?: number };
}

export function RangeTitle({ title, actions, contest, range }: RangeTitleProps): ReactNode {
  const { chosen, choose, zoom } = useChosenRange();
  const usual = { from: Math.max(range?.from ?? 1, contest.firstGameId), to: range?.to ?? contest.lastGameId };
  const showField = (end: "from" | "to", label: string): ReactNode => (
    <WholeNumber
      label={label}
      value={chosen[end]}
      placeholder={`${usual[end]}`}
      onChange={(id) => choose({ [end]: id })}
    />
  );
  const controls = (
    <>
      {actions}
      {showField("from", "From game")}
      {showField("to", "to")}
      <Button disabled={chosen.from === null && chosen.to === null} onClick={() => zoom({ from: null, to: null })}>
        All games
      </Button>
    </>
  );
  const isCut =
    usual.from > Math.max(chosen.from ?? 1, contest.firstGameId) ||
    usual.to < Math.min(chosen.to ?? Infinity, contest.lastGameId);
  return (
    <>
      <PageTitle title={title} hint={<bdi>{contest.name}</bdi>} actions={controls} />
      <Caveats contest={contest} />
      {(chosen.from ?? 0) > (chosen.to ?? Infinity) && <Notice tone="warn">This range ends before it starts.</Notice>}
      {isCut && (
        <Notice>
          These are games {usual.from} to {usual.to}. Choose any others, up to {exact(MAX_LISTED_GAMES)} at a time.
        </Notice>
      )}
    </>
  );
}

export interface RangeView {
  readonly contest: Contest;
  /** As the routers take it. */
  readonly range: ReturnType<typeof limitRange>;
  readonly games: readonly GameSummary[];
}

type GamesInRangeProps = Pick<RangeTitleProps, "title" | "actions"> & { children: (view: RangeView) => ReactNode };

/** A page that is made from a summary of each game in a range. */
export function GamesInRange({ children, ...heading }: GamesInRangeProps): ReactNode {
  const { chosen } = useChosenRange();
  const show = (contest: Contest, range = limitRange(contest, chosen)): ReactNode => (
    <>
      <RangeTitle {...heading} contest={contest} range={range} />
      <Query of={trpc.games.columns.queryOptions(range, { select: fromColumns<GameSummary> })} keepsLast>
        {(games) => (contest.numGames === 0 ? <NoResults /> : children({ contest, range, games }))}
      </Query>
    </>
  );
  return <InContest>{show}</InContest>;
}

/** What a reader has to know before trusting a contest's figures. */
export function Caveats({ contest }: { contest: Contest }): ReactNode {
  const { source, discrepancy } = contest;
  const gaps = useQuery(trpc.contests.gaps.queryOptions({ contestId: contest.id })).data;
  return (
    <>
      {source === "imported" && <WhoAreWe contest={contest} />}
      {gaps && <Notice>{gaps}</Notice>}
      {discrepancy && <Notice tone="warn">The standings differ from the server's: {discrepancy}.</Notice>}
    </>
  );
}

/** Lets the team choose whose side to see an imported table from. */
function WhoAreWe({ contest }: { contest: Contest }): ReactNode {
  const choose = useMutation(trpc.contests.choosePlayer.mutationOptions());
  return (
    <div className="flex flex-wrap items-center justify-between gap-2 rounded-lg bg-well px-4 py-2 text-sm text-muted">
      An imported table has results only: no targets, plans or timings.
      <TeamOnly>
        <Select
          label="We are"
          value={contest.player}
          options={[...new Set([contest.player, ...usePlayers(contest)])]}
          getLabel={(player) => player ?? "nobody yet"}
          onChange={(player) => player !== null && choose.mutate({ contestId: contest.id, player })}
        />
      </TeamOnly>
      <Problem error={choose.error} />
    </div>
  );
}
