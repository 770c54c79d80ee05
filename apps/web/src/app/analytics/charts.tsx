import { MAX_OPTIONAL, TIMELINE } from "@slalom/sim";
import type { ReactNode } from "react";
import { Line, ReferenceLine } from "recharts";
import { Bars, BY_GAME, Chart, PLAIN_LINE } from "~/components/chart";
import { Card } from "~/components/layout";
import { histogram, mean, type PlannerPeriod, type PlayedGame } from "~/lib/analytics";
import type { GameSummary } from "~/lib/api";
import { INK, MUTED, US } from "~/lib/colours";
import { counted, seconds } from "~/lib/format";

/** Ranks from here on share a bar. */
const LAST_RANK_SHOWN = 17;
const TENTH = "var(--color-optional)";
/** Dots with no line, since one game's figure does not lead to the next one's. */
export const DOTS = { ...PLAIN_LINE, stroke: US, strokeWidth: 0, dot: { fill: US, r: 2.5, strokeWidth: 0 } } as const;

export function Scores({
  games,
  periods,
}: {
  games: readonly GameSummary[];
  periods: readonly PlannerPeriod[];
}): ReactNode {
  const hasUs = games.some(({ score }) => score !== null);
  return (
    <Card
      title="Scores by game"
      hint={periods.length > 1 && "Dashed lines mark where the planner or its version changed."}
    >
      <Chart
        isTall
        data={[...games]}
        x={{ ...BY_GAME, tickCount: 9 }}
        y={{ title: "Score" }}
        legend={[...(hasUs ? [["Ours", US] as const] : []), ["The winner's", MUTED], ["The tenth's", TENTH]]}
      >
        {periods.slice(1).map(({ label, games: [first] }) => (
          <ReferenceLine
            key={first?.gameId}
            x={first?.gameId}
            stroke={INK}
            strokeDasharray="4 4"
            label={{ value: label, position: "top", fill: INK, fontSize: "0.75rem" }}
          />
        ))}
        <Line {...PLAIN_LINE} strokeWidth={1} dataKey="tenthScore" name="The tenth's" stroke={TENTH} />
        <Line {...PLAIN_LINE} strokeWidth={1} dataKey="winnerScore" name="The winner's" stroke={MUTED} />
        {hasUs && <Line {...DOTS} dataKey="score" name="Ours" />}
      </Chart>
    </Card>
  );
}

export function RankSpread({ games }: { games: readonly PlayedGame[] }): ReactNode {
  const worst = Math.min(LAST_RANK_SHOWN, Math.max(5, ...games.map(({ rank }) => rank)));
  const bars = histogram(
    games.map(({ rank }) => rank - 1),
    worst,
  ).map((value, i) => ({ label: `${i + 1}${i + 1 === LAST_RANK_SHOWN ? "+" : ""}`, value }));
  return (
    <Card title="The spread of our ranks" hint="Each rank earns three quarters of the one above.">
      <Bars x="Rank" y="Games" bars={bars} />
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
  const times = games.flatMap(({ foundTime }) =>
    foundTime === null ? [] : [(foundTime / timeScale - TIMELINE.reveal) / 1000],
  );
  const bars = histogram(times, (TIMELINE.deadline - TIMELINE.reveal) / 1000).map((value, second) => ({
    label: `${second}–${second + 1}`,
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

export function Margins({ games }: { games: readonly PlayedGame[] }): ReactNode {
  const margins = games.flatMap(({ margin }) => margin ?? []);
  return (
    <Card
      title="Margins to the deadline"
      hint={
        margins.length > 0 &&
        `Of the plan that counted, by the server's timestamp. The closest was ${seconds(Math.min(...margins))}.`
      }
    >
      <Chart
        data={[...games]}
        x={BY_GAME}
        y={{ title: "Margin", tickFormatter: (margin: number) => seconds(margin, 1) }}
        format={seconds}
      >
        <Line {...DOTS} dataKey="margin" name="Margin" />
      </Chart>
    </Card>
  );
}
