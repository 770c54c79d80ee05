import { average } from "@slalom/api/averages";
import { formatCount } from "@slalom/runtime";
import { useQuery } from "@tanstack/react-query";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { LeadChart } from "~/components/chart/lead-chart";
import { Select } from "~/components/controls";
import { Card } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { useTRPC } from "~/lib/api";
import { percent, signed } from "~/lib/format";
import { useGameRange } from "~/lib/use-game-range";
import { usePlayerStyles } from "~/lib/use-player-styles";
import type { CardProps } from "./charts";

export function HeadToHead({ contest, played: games, weighting }: CardProps): ReactNode {
  const trpc = useTRPC();
  const { range } = useGameRange(contest);
  const getStyle = usePlayerStyles(contest);
  const standings = useQuery(trpc.standings.table.queryOptions({ contestId: contest.id })).data?.standings ?? [];
  const others = standings.map(({ player }) => player).filter((player) => player !== contest.player);
  const [chosen, setChosen] = useQueryState("versus");
  const player = others.find((each) => each === chosen) ?? others[0];
  const query = useQuery({
    ...trpc.games.byPlayer.queryOptions({ contestId: contest.id, player: player ?? "", ...range }),
    enabled: player !== undefined && games.length > 0,
  });
  if (player === undefined || games.length === 0) return null;

  return (
    <Card title="Head to head" actions={<Select label="With" value={player} options={others} onChange={setChosen} />}>
      <Loaded query={query}>
        {(theirs) => {
          const byGame = new Map(theirs.map((result) => [result.gameId, result]));
          const duels = games.flatMap(({ gameId, rank, score }) => {
            const their = byGame.get(gameId);
            return their ? [{ gameId, lead: score - their.score, ranksAhead: their.rank - rank }] : [];
          });
          if (duels.length === 0) return <Empty title="We never played in the same game" />;
          const meanLead = average(duels, weighting, ({ lead }) => lead);
          const shareWon = average(duels, weighting, ({ ranksAhead }) => ranksAhead > 0);
          return (
            <>
              <p className="text-sm">
                Our mean lead in score was <strong>{signed(meanLead, 2)}</strong>, and we ranked higher in{" "}
                <strong>{percent(shareWon, 0)}</strong> of{" "}
                {weighting.isByRankPoints ? "games, weighted by rank points" : formatCount(duels.length, "game")}.
              </p>
              {duels.length > 1 && (
                <LeadChart duels={duels} rival={player} rivalColour={getStyle(player).colour} isZoomable />
              )}
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
