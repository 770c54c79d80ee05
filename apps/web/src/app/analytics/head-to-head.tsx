import { useQuery } from "@tanstack/react-query";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Line, ReferenceLine } from "recharts";
import { BY_GAME, Chart } from "~/components/chart/chart";
import { Select } from "~/components/controls";
import { Card } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { mean, type PlayedGame, weightedMean } from "~/lib/analytics";
import { type Contest, useTRPC } from "~/lib/api";
import { MUTED, RIVAL, US } from "~/lib/colours";
import { counted, percent, signed } from "~/lib/format";
import { useGameRange } from "~/lib/use-game-range";
import { DOTS } from "./charts";
import { useGameChart } from "./use-game-chart";

export function HeadToHead({ contest, games }: { contest: Contest; games: readonly PlayedGame[] }): ReactNode {
  const trpc = useTRPC();
  const standings = useQuery(trpc.standings.table.queryOptions({ contestId: contest.id })).data?.standings ?? [];
  const others = standings.map(({ player }) => player).filter((player) => player !== contest.player);
  const [chosen, setChosen] = useQueryState("versus");
  const player = others.find((each) => each === chosen) ?? others[0];
  const query = useQuery({
    ...trpc.games.byPlayer.queryOptions({
      contestId: contest.id,
      player: player ?? "",
      ...useGameRange(contest).range,
    }),
    enabled: player !== undefined,
  });
  const gameChart = useGameChart(contest, games);
  if (player === undefined) return null;

  return (
    <Card title="Head to head" actions={<Select label="With" value={player} options={others} onChange={setChosen} />}>
      <Loaded query={query}>
        {(theirs) => {
          const byGame = new Map(theirs.map((result) => [result.gameId, result]));
          const duels = games.flatMap(({ gameId, rank, score }) => {
            const their = byGame.get(gameId);
            return their ? [{ gameId, lead: score - their.score, isWon: rank < their.rank }] : [];
          });
          if (duels.length === 0) return <Empty title="We never played in the same game" />;
          const wins = duels.filter(({ isWon }) => isWon).length;
          const rows = duels.map(({ gameId, lead, isWon }) => ({
            gameId,
            won: isWon ? lead : null,
            lost: isWon ? null : lead,
          }));
          return (
            <>
              <p className="text-sm">
                Weighted by rank points, we scored{" "}
                <strong>
                  {signed(
                    weightedMean(duels, ({ lead }) => lead),
                    2,
                  )}
                </strong>{" "}
                a game against them, and ranked higher in{" "}
                <strong>
                  {percent(
                    weightedMean(duels, ({ isWon }) => Number(isWon)),
                    0,
                  )}
                </strong>
                . Unweighted, that is {signed(mean(duels.map(({ lead }) => lead)), 2)} a game, and {wins} of{" "}
                {counted(duels.length, "game")}.
              </p>
              <Chart
                {...gameChart}
                data={rows}
                x={BY_GAME}
                y={{ title: "Our lead in score", allowDecimals: false }}
                format={signed}
                legend={[
                  ["We ranked higher", US],
                  [`${player} did`, RIVAL],
                ]}
              >
                <ReferenceLine y={0} stroke={MUTED} />
                <Line {...DOTS} dataKey="won" name="Our lead" />
                <Line {...DOTS} dataKey="lost" name="Our lead" stroke={RIVAL} dot={{ ...DOTS.dot, fill: RIVAL }} />
              </Chart>
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
