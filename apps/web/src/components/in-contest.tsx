import { Fragment, type ReactNode } from "react";
import type { Contest } from "~/lib/api";
import { useContestId, useContests } from "~/lib/use-contest";
import { Empty, Loaded } from "./states";

/** Gives a page the chosen contest, or says why there is none. */
export function InContest({ children }: { children: (contest: Contest) => ReactNode }): ReactNode {
  const chosen = useContestId();
  return (
    <Loaded query={useContests()}>
      {(contests) => {
        const contest = contests.find(({ id }) => id === (chosen ?? id));
        if (contest) return <Fragment key={contest.id}>{children(contest)}</Fragment>;
        return contests.length > 0 ? (
          <Empty title={`There is no contest ${chosen}`}>Choose another one above.</Empty>
        ) : (
          <NoContest />
        );
      }}
    </Loaded>
  );
}

export function NoContest(): ReactNode {
  return (
    <Empty title="There is no contest yet">
      Run <code>slalom start</code> to play one, <code>slalom simulate</code> for a whole one in minutes, or{" "}
      <code>slalom import FILE</code> for published results.
    </Empty>
  );
}

export function NoResults(): ReactNode {
  return <Empty title="No game has ended yet">The first result comes 18 s after a game starts.</Empty>;
}
