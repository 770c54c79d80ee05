/** How we did against one rival, and what it would have taken to pass the others. */
import { average } from "@slalom/api/averages";
import { formatCount } from "@slalom/runtime";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { BY_GAME, BY_PLACE, Chart } from "~/components/chart/chart";
import { LeadChart } from "~/components/chart/game-chart";
import { Select } from "~/components/controls";
import { Card } from "~/components/layout";
import { Empty, Query } from "~/components/states";
import { type Outputs, trpc } from "~/lib/api";
import { ordinal, percent, signed } from "~/lib/format";
import { usePlayers } from "~/lib/use-player-styles";
import type { CardProps } from "./figures";

/** The sentence names the first gains and the last, and the chart has the rest. */
const NAMED_GAINS = 3;

export function HeadToHead({ contest, range, played, isWeighted, weigh }: CardProps): ReactNode {
  const others = usePlayers(contest).filter((player) => player !== contest.player);
  const [chosen, setChosen] = useQueryState("versus");
  const player = others.find((each) => each === chosen) ?? others[0];
  if (player === undefined || played.length === 0) return null;

  const show = (theirs: Outputs["games"]["byPlayer"]): ReactNode => {
    const byGame = new Map(theirs.map((result) => [result.gameId, result]));
    const duels = played.flatMap(({ gameId, rank, score }) => {
      const their = byGame.get(gameId);
      return their ? [{ gameId, lead: score - their.score, ranksAhead: their.rank - rank }] : [];
    });
    if (duels.length === 0) return <Empty title="We never played in the same game" />;
    const meanLead = average(duels, weigh, ({ lead }) => lead);
    const shareWon = average(duels, weigh, ({ ranksAhead }) => ranksAhead > 0);
    const games = isWeighted ? "games, weighted by rank points" : formatCount(duels.length, "game");
    return (
      <>
        <p className="font-semibold">
          Our mean lead in score was {signed(meanLead, 2)}, and we ranked higher in {percent(shareWon, 0)} of {games}.
        </p>
        <LeadChart duels={duels} rival={player} isZoomable />
      </>
    );
  };
  return (
    <Card title="Head to head" actions={<Select label="With" value={player} options={others} onChange={setChosen} />}>
      <Query of={trpc.games.byPlayer.queryOptions({ ...range, player })}>{show}</Query>
    </Card>
  );
}

/** Our place in the standings against extra score a game. A leader has no place to gain, and gets no card. */
export function PlaceCurve({ range }: CardProps): ReactNode {
  const show = ({ gameId, curve }: Outputs["standings"]["placeCurve"]): ReactNode => {
    const [now, ...gains] = curve;
    if (!now) return null;
    const named = gains
      .filter((_, i) => i < NAMED_GAINS || i === gains.length - 1)
      .map(({ extraScore, place }) => `${ordinal(place)} with ${extraScore} more`);
    const change = `With a higher score in each game, we would have been ${new Intl.ListFormat("en-GB").format(named)}.`;
    return (
      <Card title="What a higher score would have changed">
        <p className="font-semibold">
          After game {gameId} we were {ordinal(now.place)}.{" "}
          {gains.length > 0 ? change : "No higher score in these games would have changed that."}
        </p>
        {gains.length > 0 && (
          <Chart
            data={curve}
            x={{ ...BY_GAME, title: "Extra score a game", dataKey: "extraScore", tickFormatter: (x) => signed(x) }}
            y={BY_PLACE}
            format={ordinal}
            lines={[{ type: "stepAfter", dataKey: "place", name: "Our place", dot: true }]}
          />
        )}
      </Card>
    );
  };
  return (
    <Query of={trpc.standings.placeCurve.queryOptions(range)} keepsLast>
      {show}
    </Query>
  );
}
