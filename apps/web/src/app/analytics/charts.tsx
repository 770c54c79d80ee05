import {
  average,
  listFinalSeconds,
  PLANNING_SECONDS,
  type PlannerPeriod,
  type PlayedGame,
  type Weighting,
} from "@slalom/api/averages";
import { MAX_OPTIONAL } from "@slalom/sim";
import type { ReactNode } from "react";
import { Bar, Line, ReferenceLine } from "recharts";
import { BAR, Bars, Chart, makeDots, PLAIN_LINE } from "~/components/chart/chart";
import { GameChart } from "~/components/chart/game-chart";
import { Card } from "~/components/layout";
import type { Contest, GameSummary } from "~/lib/api";
import { INK, MUTED, RIVAL, US } from "~/lib/colours";
import { percent, seconds } from "~/lib/format";
import { useGameRange } from "~/lib/use-game-range";

export interface GamesProps {
  readonly games: readonly PlayedGame[];
  readonly weighting: Weighting;
}

/** Ranks from here on share a bar. */
const LAST_RANK_SHOWN = 17;

const nameShare = ({ isByRankPoints }: Weighting): string =>
  isByRankPoints ? "Games played, weighted, %" : "Games played, %";

interface ScoresProps {
  readonly contest: Contest;
  readonly games: readonly GameSummary[];
  readonly periods: readonly PlannerPeriod[];
}

export function Scores({ contest, games, periods }: ScoresProps): ReactNode {
  const { zoom } = useGameRange(contest);
  const marks = periods.slice(1).map((period) => period.games[0]?.gameId);
  const series = [
    { key: "tenthScore", name: "Tenth place's score", colour: MUTED },
    {
      key: "rivalScore",
      name: contest.player === null ? "The winner's score" : "The best rival's score",
      colour: RIVAL,
    },
    { key: "score", name: "Our score", colour: US },
  ] as const;
  const shown = series.filter(({ key }) => games.some((game) => game[key] !== null));
  if (games.length < 2) return null;
  return (
    <Card
      title="Scores by game"
      hint={`Drag to choose the games of this page, and click to open one.${marks.length > 0 ? " Dashed lines mark where the planners or their versions changed." : ""}`}
    >
      <GameChart
        games={games}
        onZoom={zoom}
        y={{ title: "Score", domain: ["auto", "auto"], allowDecimals: false }}
        legend={shown.map(({ name, colour }) => [name, colour] as const).reverse()}
      >
        {marks.map((gameId) => (
          <ReferenceLine key={gameId} x={gameId} stroke={INK} strokeDasharray="4 4" />
        ))}
        {shown.map(({ key, name, colour }) => (
          <Line
            key={key}
            {...(key === "score" ? makeDots(colour) : { ...PLAIN_LINE, strokeWidth: 1, stroke: colour })}
            dataKey={key}
            name={name}
          />
        ))}
      </GameChart>
    </Card>
  );
}

export function RankSpread({ games, weighting }: GamesProps): ReactNode {
  const getBar = ({ rank }: PlayedGame): number => Math.min(rank, LAST_RANK_SHOWN);
  if (new Set(games.map(getBar)).size < 2) return null;
  const bars = Array.from({ length: Math.max(...games.map(getBar)) }, (_, i) => ({
    label: `${i + 1}${i + 1 === LAST_RANK_SHOWN ? "+" : ""}`,
    value: 100 * average(games, weighting, (game) => getBar(game) === i + 1),
  }));
  return (
    <Card title="The spread of our ranks" hint="Each rank earns three quarters of the rank points of the one above.">
      <Bars x="Rank" y={nameShare(weighting)} bars={bars} />
    </Card>
  );
}

export function ScoreByOptional({ games, weighting }: GamesProps): ReactNode {
  const bars = [...Array(MAX_OPTIONAL + 1).keys()].flatMap((count) => {
    const group = games.filter(({ numOptional }) => numOptional === count);
    // One game is no group: the first game of a contest never has optional targets.
    return group.length > 1 ? [{ label: `${count}`, value: average(group, weighting, ({ score }) => score) }] : [];
  });
  if (bars.length < 2) return null;
  return (
    <Card title="Score by number of optional targets">
      <Bars x="Optional targets" y="Mean score" bars={bars} />
    </Card>
  );
}

/** When the final score was reached and, apart from that, when the tie-break last improved. */
export function PlanTimes({ games, weighting, timeScale }: GamesProps & { timeScale: number }): ReactNode {
  const timed = listFinalSeconds(games, timeScale);
  // A simulation's clock stands still while it plans, so its plans all fall in the first second.
  if (new Set(timed.flatMap(({ score, plan }) => [score, plan]).filter((second) => second >= 0)).size < 2) return null;

  const rows = Array.from({ length: PLANNING_SECONDS + 1 }, (_, i) => ({
    label: i === 0 ? "before" : [i - 1, i].map((second) => Number((second * timeScale).toFixed(1))).join("–"),
    score: 100 * average(timed, weighting, ({ score }) => score === i - 1),
    plan: 100 * average(timed, weighting, ({ plan }) => plan === i - 1),
  }));
  const describeLate = (key: "score" | "plan"): string =>
    percent(
      average(timed, weighting, (game) => game[key] >= PLANNING_SECONDS / 2),
      0,
    );
  const names = { score: "Final score reached", plan: "Final tie-break reached" };
  return (
    <Card
      title="When our score and our tie-break were final"
      hint={`In the second half of the planning time, the score still rose in ${describeLate("score")} of games, and the plan improved in any way in ${describeLate("plan")}.`}
    >
      <Chart
        data={rows}
        x={{ title: "Seconds after the reveal", dataKey: "label" }}
        y={{ title: nameShare(weighting) }}
        format={(share) => `${share.toFixed(0)}%`}
        legend={[
          [names.score, US],
          [names.plan, MUTED],
        ]}
      >
        <Bar {...BAR} dataKey="score" name={names.score} />
        <Bar {...BAR} dataKey="plan" name={names.plan} fill={MUTED} />
      </Chart>
    </Card>
  );
}

export function TimeToSpare({ contest, games }: { contest: Contest; games: readonly PlayedGame[] }): ReactNode {
  const { zoom } = useGameRange(contest);
  const margins = games.flatMap(({ margin }) => margin ?? []);
  if (margins.length < 2) return null;
  return (
    <Card
      title="Time to spare before the deadline"
      hint={`For the plan that counted, by the server's timestamp. The closest was ${seconds(Math.min(...margins))}.`}
    >
      <GameChart
        games={games}
        onZoom={zoom}
        y={{ title: "Time to spare", tickFormatter: (margin: number) => seconds(margin, 1) }}
        format={seconds}
      >
        <Line {...makeDots(US)} dataKey="margin" name="Time to spare" />
      </GameChart>
    </Card>
  );
}
