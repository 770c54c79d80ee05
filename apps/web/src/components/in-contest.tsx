import { formatCommand } from "@slalom/runtime";
import { parseAsInteger, useQueryState } from "nuqs";
import { Fragment, type ReactNode, useEffect } from "react";
import { type Contest, trpc } from "~/lib/api";
import { useContestId, useContestInAddress } from "~/lib/use-contest";
import { Empty, Query } from "./states";

interface InContestProps {
  /** Leaves the address as it is, so that the page moves on with the bot. Otherwise a copied address names the contest. */
  readonly isFollowing?: boolean;
  readonly children: (contest: Contest) => ReactNode;
}

/** Gives a page the chosen contest, or says why there is none. */
export function InContest({ isFollowing, children }: InContestProps): ReactNode {
  const chosen = useContestId();
  const inAddress = useContestInAddress();
  const [, setInAddress] = useQueryState("contest", parseAsInteger);
  useEffect(() => {
    if (!isFollowing && inAddress === null && chosen !== undefined) void setInAddress(chosen);
  }, [isFollowing, inAddress, chosen, setInAddress]);
  return (
    <Query of={trpc.contests.all.queryOptions()}>
      {(contests) => {
        const contest = contests.find(({ id }) => id === chosen);
        if (contest) return <Fragment key={contest.id}>{children(contest)}</Fragment>;
        if (contests.length === 0) return <NoContest />;
        return (
          <Empty title={`There is no contest ${chosen}`}>It may have been deleted. Choose another one above.</Empty>
        );
      }}
    </Query>
  );
}

export function NoContest(): ReactNode {
  return (
    <Empty title="There is no contest yet">
      {`Run \`${formatCommand("start")}\` to play one, or \`${formatCommand("simulate")}\` for a whole one in minutes. To study published results, import them on the Contests page.`}
    </Empty>
  );
}

export function NoResults(): ReactNode {
  return <Empty title="No game has ended yet">The first result comes 18 s after a game starts.</Empty>;
}
