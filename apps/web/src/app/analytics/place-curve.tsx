import { keepPreviousData, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Line } from "recharts";
import { BY_GAME, BY_PLACE, Chart, OUR_LINE } from "~/components/chart/chart";
import { Card } from "~/components/layout";
import { Loaded } from "~/components/states";
import { type Contest, type Outputs, useTRPC } from "~/lib/api";
import { US } from "~/lib/colours";
import { ordinal, signed } from "~/lib/format";
import { useGameRange } from "~/lib/use-game-range";

/** The sentence names the first gains and the last, and the chart has the rest. */
const NAMED_GAINS = 3;

function describeCurve({ gameId, curve }: Outputs["standings"]["placeCurve"]): string {
  const gains = curve.filter(({ place }, i) => i > 0 && place < (curve[i - 1]?.place ?? 0));
  const named = gains
    .filter((_, i) => i < NAMED_GAINS || i === gains.length - 1)
    .map(({ extraScore, place }) => `${ordinal(place)} with ${extraScore} more`);
  const now = `After game ${gameId} we were ${ordinal(curve[0]?.place ?? 0)}.`;
  if (named.length === 0) return `${now} No higher score in these games would have changed that.`;
  return `${now} With a higher score in each game, we would have been ${new Intl.ListFormat("en-GB").format(named)}.`;
}

/** Our place in the standings against extra score a game. A leader has no place to gain, and gets no card. */
export function PlaceCurve({ contest }: { contest: Contest }): ReactNode {
  const query = useQuery({
    ...useTRPC().standings.placeCurve.queryOptions({ contestId: contest.id, ...useGameRange(contest).range }),
    placeholderData: keepPreviousData,
  });
  return (
    <Loaded query={query}>
      {({ gameId, curve }) =>
        curve.length > 1 && (
          <Card
            title="What a higher score would have changed"
            hint="The extra score is added to each of these games that we played. A new tie counts at its expected value."
          >
            <p className="font-semibold">{describeCurve({ gameId, curve })}</p>
            {curve[0]?.place !== curve.at(-1)?.place && (
              <Chart
                data={curve}
                x={{ ...BY_GAME, title: "Extra score a game", dataKey: "extraScore", tickFormatter: (x) => signed(x) }}
                y={{ ...BY_PLACE, title: "Our place", padding: { top: 6, bottom: 10 } }}
                format={ordinal}
              >
                <Line {...OUR_LINE} type="stepAfter" dataKey="place" name="Our place" dot={{ fill: US, r: 2.5 }} />
              </Chart>
            )}
          </Card>
        )
      }
    </Loaded>
  );
}
