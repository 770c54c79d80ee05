import { MAX_OPTIONAL, TIMELINE } from "@slalom/sim";
import type { ReactNode } from "react";
import { Line, ReferenceLine } from "recharts";
import { Bars, BY_GAME, Chart, PLAIN_LINE } from "~/components/chart/chart";
import { Card } from "~/components/layout";
import { histogram, mean, type PlannerPeriod, type PlayedGame, weightedMean } from "~/lib/analytics";
import type { Contest, GameSummary } from "~/lib/api";
import { INK, MUTED, RIVAL, US } from "~/lib/colours";
import { counted, seconds } from "~/lib/format";
import { useGameChart } from "./use-game-chart";

/** Ranks from here on share a bar. */
const LAST_RANK_SHOWN = 17;
/** Planners that play side by side take turns to count, and more marks than this would hide the chart. */
const MAX_MARKS = 8;
/** Dots with no line, since one game's figure does not lead to the next one's. */
export const DOTS = { ...PLAIN_LINE, stroke: US, strokeWidth: 0, dot: { fill: US, r: 2.5, strokeWidth: 0 } } as const;

export function Scores({
  contest,
  games,
  periods,
}: {
  contest: Contest;
  games: readonly GameSummary[];
  periods: readonly PlannerPeriod[];
}): ReactNode {
  const marks = periods.length <= MAX_MARKS ? periods.slice(1) : [];
  const hasUs = games.some(({ score }) => score !== null);
  return (
    <Card
      title="Scores by game"
      hint={`Drag to choose the games of this page, and click to open one.${marks.length > 0 ? " Dashed lines mark where the planner or its version changed." : ""}`}
    >
      <Chart
        isTall
        {...useGameChart(contest, games)}
        data={[...games]}
        x={{ ...BY_GAME, tickCount: 9 }}
        y={{ title: "Score" }}
        legend={[...(hasUs ? [["Ours", US] as const] : []), ["The best rival's", RIVAL], ["The tenth's", MUTED]]}
      >
        {marks.map(({ label, games: [first] }) => (
          <ReferenceLine
            key={first?.gameId}
            x={first?.gameId}
            stroke={INK}
            strokeDasharray="4 4"
            label={{ value: label, position: "top", fill: INK, fontSize: "0.75rem" }}
          />
        ))}
        <Line {...PLAIN_LINE} strokeWidth={1} dataKey="tenthScore" name="The tenth's" stroke={MUTED} />
        <Line {...PLAIN_LINE} strokeWidth={1} dataKey="rivalScore" name="The best rival's" stroke={RIVAL} />
        {hasUs && <Line {...DOTS} dataKey="score" name="Ours" />}
      </Chart>
    </Card>
  );
}

export function RankSpread({ games }: { games: readonly PlayedGame[] }): ReactNode {
  const worst = Math.min(LAST_RANK_SHOWN, Math.max(5, ...games.map(({ rank }) => rank)));
  const bars = Array.from({ length: worst }, (_, i) => ({
    label: `${i + 1}${i + 1 === LAST_RANK_SHOWN ? "+" : ""}`,
    value: 100 * weightedMean(games, ({ rank }) => Number(Math.min(rank, worst) === i + 1)),
  }));
  return (
    <Card title="The spread of our ranks" hint="Each rank earns three quarters of the one above.">
      <Bars x="Rank" y="Games, weighted, %" bars={bars} />
    </Card>
  );
}

export function ScoreByOptional({ games }: { games: readonly PlayedGame[] }): ReactNode {
  const groups = Array.from({ length: MAX_OPTIONAL + 1 }, (_, count) => ({
    count,
    scores: games.filter(({ numOptional }) => numOptional === count).map(({ score }) => score),
  }));
  const bars = groups
    .filter(({ scores }) => scores.length > 0)
    .map(({ count, scores }) => ({ label: `${count} (${counted(scores.length, "game")})`, value: mean(scores) }));
  return (
    <Card title="Score by number of optional targets">
      <Bars x="Optional targets" y="Mean score" bars={bars} />
    </Card>
  );
}

export function BestPlanTimes({ games, timeScale }: { games: readonly PlayedGame[]; timeScale: number }): ReactNode {
  const times = games.flatMap(({ foundTime, isFallback }) =>
    foundTime === null ? [] : [isFallback ? -1 : Math.max(0, (foundTime / timeScale - TIMELINE.reveal) / 1000)],
  );
  // The first bin is for a fallback that was never beaten.
  const bins = times.map((time) => time + 1);
  const bars = histogram(bins, 1 + (TIMELINE.deadline - TIMELINE.reveal) / 1000).map((value, bin) => ({
    label: bin === 0 ? "before" : `${bin - 1}–${bin}`,
    value,
  }));
  return (
    <Card
      title="When our best plan came"
      hint="Many late ones mean that more cores would help. A simulation's clock stands still while it plans."
    >
      <Bars x="Seconds after the reveal" y="Games" bars={bars} />
    </Card>
  );
}

export function TimeToSpare({ contest, games }: { contest: Contest; games: readonly PlayedGame[] }): ReactNode {
  const margins = games.flatMap(({ margin }) => margin ?? []);
  return (
    <Card
      title="Time to spare before the deadline"
      hint={
        margins.length > 0 &&
        `Of the plan that counted, by the server's timestamp. The closest was ${seconds(Math.min(...margins))}.`
      }
    >
      <Chart
        data={[...games]}
        {...useGameChart(contest, games)}
        x={BY_GAME}
        y={{ title: "Time to spare", tickFormatter: (margin: number) => seconds(margin, 1) }}
        format={seconds}
      >
        <Line {...DOTS} dataKey="margin" name="Time to spare" />
      </Chart>
    </Card>
  );
}
