"use client";

import { isPlayed } from "@slalom/api/averages";
import { weighByRankPoints } from "@slalom/api/debrief";
import type { ReactNode } from "react";
import { GamesInRange } from "~/components/contest-page";
import { useToggles } from "~/components/controls";
import { Columns } from "~/components/layout";
import { Empty } from "~/components/states";
import { Debrief } from "./debrief";
import { Figures, Scores } from "./figures";
import { PlannerPeriods, Planners } from "./planners";
import { HeadToHead, PlaceCurve } from "./rivals";

const WEIGHTS = { "rank-points": "Weigh games by rank points", equal: "Count all games alike" };

/** A card that would have one dot or one row leaves itself out, as those about plans do for an imported table. */
export default function AnalyticsPage(): ReactNode {
  const [weight, toggles] = useToggles("weight", "Weighting", WEIGHTS);
  return (
    <GamesInRange title="Analytics" actions={toggles}>
      {({ games: all, ...view }) => {
        const games = all.filter(({ isRanked }) => isRanked);
        const last = games.at(-1);
        if (!last) return <Empty title="No game of this range has a result" />;
        const isWeighted = weight === "rank-points";
        const weigh = isWeighted ? weighByRankPoints(last.gameId) : () => 1;
        const props = { ...view, games, played: games.filter(isPlayed), isWeighted, weigh };
        return (
          <>
            <Debrief {...props} />
            <Figures {...props} />
            <Scores {...props} />
            <Columns>
              <PlaceCurve {...props} />
              <HeadToHead {...props} />
              <Planners {...props} />
              <PlannerPeriods {...props} />
            </Columns>
          </>
        );
      }}
    </GamesInRange>
  );
}
