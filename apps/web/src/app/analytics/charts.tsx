import {
  average,
  listFinalSeconds,
  PLANNING_SECONDS,
  type PlayedGame,
  splitByPlanner,
  type Weighting,
} from "@slalom/api/averages";
import { MAX_OPTIONAL } from "@slalom/sim";
import type { ReactNode } from "react";
import { Bar, Line, ReferenceLine } from "recharts";
import { Chart, makeDots, PLAIN_LINE } from "~/components/chart/chart";
import { GameChart } from "~/components/chart/game-chart";
import { Card } from "~/components/layout";
import type { Contest, GameSummary } from "~/lib/api";
import { INK, MUTED, RIVAL, US } from "~/lib/colours";
import { seconds } from "~/lib/format";

/** What every card of the page is given. */
export interface CardProps {
  readonly contest: Contest;
  /** The range's games that have ended, and those of them in which we have a result. */
  readonly games: readonly GameSummary[];
  readonly played: readonly PlayedGame[];
  readonly weighting: Weighting;
}

/** Ranks from here on share a bar. */
const LAST_RANK_SHOWN = 17;

const nameShare = ({ isByRankPoints }: Weighting): string =>
  isByRankPoints ? "Games played, weighted, %" : "Games played, %";

export function Scores({ contest, games }: CardProps): ReactNode {
  const marks = splitByPlanner(games)
    .map((period) => period.games[0]?.gameId)
    .slice(1);
  const rival = contest.player === null ? "The winner's" : "The best rival's";
  const series = [
    { key: "tenthScore", name: "Tenth place's score", colour: MUTED },
    { key: "rivalScore", name: `${rival} score`, colour: RIVAL },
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
        isZoomable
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

interface BarsProps {
  readonly x: string;
  readonly y: string;
  /** Of the series, where there are two. */
  readonly names?: readonly string[];
  readonly bars: { readonly label: string; readonly values: readonly number[] }[];
}

function Bars({ x, y, names, bars }: BarsProps): ReactNode {
  const legend = (names ?? [y]).map((name, i) => [name, i === 0 ? US : MUTED] as const);
  return (
    <Chart
      data={bars}
      x={{ title: x, dataKey: "label" }}
      y={{ title: y, allowDecimals: false }}
      format={(value) => `${Number(value.toFixed(1))}`}
      legend={names && legend}
    >
      {legend.map(([name, fill], i) => (
        <Bar
          key={name}
          {...{ name, fill }}
          dataKey={`values.${i}`}
          maxBarSize={56}
          radius={3}
          isAnimationActive={false}
        />
      ))}
    </Chart>
  );
}

export function RankSpread({ played, weighting }: CardProps): ReactNode {
  const getBar = ({ rank }: PlayedGame): number => Math.min(rank, LAST_RANK_SHOWN);
  if (new Set(played.map(getBar)).size < 2) return null;
  const bars = Array.from({ length: Math.max(...played.map(getBar)) }, (_, i) => ({
    label: `${i + 1}${i + 1 === LAST_RANK_SHOWN ? "+" : ""}`,
    values: [100 * average(played, weighting, (game) => getBar(game) === i + 1)],
  }));
  return (
    <Card
      title="The spread of our ranks"
      hint="Down to 16th, each rank earns three quarters of what the one above does."
    >
      <Bars x="Rank" y={nameShare(weighting)} bars={bars} />
    </Card>
  );
}

export function ScoreByOptional({ played, weighting }: CardProps): ReactNode {
  const bars = [...Array(MAX_OPTIONAL + 1).keys()].flatMap((count) => {
    const group = played.filter(({ numOptional }) => numOptional === count);
    // One game is no group: the first game of a contest never has optional targets.
    return group.length > 1 ? [{ label: `${count}`, values: [average(group, weighting, ({ score }) => score)] }] : [];
  });
  if (bars.length < 2) return null;
  return (
    <Card title="Score by number of optional targets">
      <Bars x="Optional targets" y="Mean score" bars={bars} />
    </Card>
  );
}

/** When the final score was reached and, apart from that, when the tie-break last improved. */
export function PlanTimes({ contest: { timeScale }, played, weighting }: CardProps): ReactNode {
  const timed = listFinalSeconds(played, timeScale);
  // A simulation's clock stands still while it plans, so its plans all fall in the first second.
  if (new Set(timed.flatMap(({ score, plan }) => [score, plan]).filter((second) => second >= 0)).size < 2) return null;

  const listPercentages = (isIn: (second: number) => boolean): number[] =>
    (["score", "plan"] as const).map((key) => 100 * average(timed, weighting, (game) => isIn(game[key])));
  const bars = Array.from({ length: PLANNING_SECONDS + 1 }, (_, i) => ({
    label: i === 0 ? "before" : [i - 1, i].map((second) => Number((second * timeScale).toFixed(1))).join("–"),
    values: listPercentages((second) => second === i - 1),
  }));
  const [lateScores, latePlans] = listPercentages((second) => second >= PLANNING_SECONDS / 2).map(Math.round);
  const names = ["Final score reached", "Final tie-break reached"];
  return (
    <Card
      title="When our score and our tie-break were final"
      hint={`In the second half of the planning time, the score still rose in ${lateScores}% of games, and the plan improved in any way in ${latePlans}%.`}
    >
      <Bars x="Seconds after the reveal" y={nameShare(weighting)} names={names} bars={bars} />
    </Card>
  );
}

export function TimeToSpare({ played }: CardProps): ReactNode {
  const margins = played.flatMap(({ margin }) => margin ?? []);
  if (margins.length < 2) return null;
  const y = { title: "Time to spare", tickFormatter: (margin: number) => seconds(margin, 1) };
  return (
    <Card
      title="Time to spare before the deadline"
      hint={`For the plan that counted, by the server's timestamp. The closest was ${seconds(Math.min(...margins))}.`}
    >
      <GameChart games={played} isZoomable y={y} format={seconds}>
        <Line {...makeDots(US)} dataKey="margin" name="Time to spare" />
      </GameChart>
    </Card>
  );
}
