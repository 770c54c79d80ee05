import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Badge } from "~/components/badge";
import { Columns } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { type Outputs, useTRPC } from "~/lib/api";
import { NONE, ordinal } from "~/lib/format";
import { GamesCard } from "./games-card";
import { ScorePlot } from "./score-plot";
import type { Pair } from "./side";
import { VerdictCard } from "./verdict";

type RematchGame = Outputs["runs"]["rematch"]["games"][number];

/** The rank that the new plan would have taken. It is a range where a rival's plan with the same score is not stored. */
export function formatRank({ rank, bestRank }: RematchGame): string {
  if (rank === null) return "no plan";
  return bestRank === null || bestRank === rank ? ordinal(rank) : `${ordinal(bestRank)} to ${ordinal(rank)}`;
}

const OUTCOMES = {
  Won: ({ rank }: RematchGame) => rank === 1,
  Lost: ({ bestRank }: RematchGame) => bestRank !== 1,
  Undecided: ({ rank, bestRank }: RematchGame) => bestRank === 1 && rank !== 1,
  "Now won": ({ change }: RematchGame) => change === "now won",
  "Now lost": ({ change }: RematchGame) => change === "now lost",
};

function Outcome(game: RematchGame): ReactNode {
  if (OUTCOMES.Undecided(game)) return <Badge>won or lost</Badge>;
  const now = game.change.startsWith("now") ? "now " : "";
  return OUTCOMES.Won(game) ? <Badge tone="good">{now}won</Badge> : <Badge tone="bad">{now}lost</Badge>;
}

/** A contest's games played again, against the rivals' own results. */
export function Rematch(pair: Pair): ReactNode {
  const query = useQuery(useTRPC().runs.rematch.queryOptions({ runId: pair.a.runId }));
  return (
    <Loaded query={query}>
      {({ games, progress, verdict }) =>
        games.length === 0 ? (
          <Empty title="This run has no result yet" />
        ) : (
          <>
            <VerdictCard sentences={[progress, ...verdict]} />
            <Columns>
              <ScorePlot
                pair={pair}
                names={["the new plan", "the best rival"]}
                games={games.map((game) => ({ ...game, other: game.winnerScore }))}
              />
              <GamesCard
                {...{ pair, games }}
                hint="Each new plan, ranked among the rivals' results in that game."
                filters={OUTCOMES}
                columns={[
                  { header: "Score", cell: ({ score }) => score },
                  { header: "Best rival", isMinor: true, cell: ({ winnerScore }) => winnerScore ?? NONE },
                  { header: "Rank", cell: formatRank },
                  { header: "Played score", isMinor: true, cell: ({ playedScore }) => playedScore ?? NONE },
                  { header: "Played rank", cell: ({ playedRank }) => (playedRank ? ordinal(playedRank) : "missed") },
                  { header: "Result", isText: true, cell: (game) => <Outcome {...game} /> },
                ]}
              />
            </Columns>
          </>
        )
      }
    </Loaded>
  );
}
