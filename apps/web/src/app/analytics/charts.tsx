import { MAX_OPTIONAL, TIMELINE } from "@slalom/sim";
import type { ReactNode } from "react";
import { Bar, Line, ReferenceLine } from "recharts";
import { BAR, Bars, BY_GAME, Chart, makeDots, PLAIN_LINE } from "~/components/chart/chart";
import { Card } from "~/components/layout";
import type { Contest, GameSummary } from "~/lib/api";
import { INK, MUTED, RIVAL, US } from "~/lib/colours";
import { percent, seconds } from "~/lib/format";
import { useGameRange } from "~/lib/use-game-range";
import { useOpenNearestGame } from "~/lib/use-open-game";
import { average, type PlannerPeriod, type PlayedGame, type Weighting } from "./averages";

export interface GamesProps {
  readonly games: readonly PlayedGame[];
  readonly weighting: Weighting;
}

/** Ranks from here on share a bar. */
const LAST_RANK_SHOWN = 17;
/** Planners that play side by side take turns to count, and more marks than this would hide the chart. */
const MAX_MARKS = 8;
const PLANNING_SECONDS = (TIMELINE.deadline - TIMELINE.reveal) / 1000;
/** Where the score still rose after this second in this share of the games, the planner was short of time. */
const LATE = { second: 5, share: 0.25 };

const nameShare = ({ isByRankPoints }: Weighting): string =>
  isByRankPoints ? "Games played, weighted, %" : "Games played, %";

interface ScoresProps {
  readonly contest: Contest;
  readonly games: readonly GameSummary[];
  readonly periods: readonly PlannerPeriod[];
}

export function Scores({ contest, games, periods }: ScoresProps): ReactNode {
  const { zoom } = useGameRange(contest);
  const openGame = useOpenNearestGame(games);
  const marks = periods.length <= MAX_MARKS ? periods.slice(1) : [];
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
      hint={`Drag to choose the games of this page, and click to open one.${marks.length > 0 ? " Dashed lines mark where the planner or its version changed." : ""}`}
    >
      <Chart
        onZoom={zoom}
        onPick={openGame}
        data={[...games]}
        x={{ ...BY_GAME, tickCount: 9 }}
        y={{ title: "Score", domain: ["auto", "auto"], allowDecimals: false }}
        legend={shown.map(({ name, colour }) => [name, colour] as const).reverse()}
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
        {shown.map(({ key, name, colour }) => (
          <Line
            key={key}
            {...(key === "score" ? makeDots(colour) : { ...PLAIN_LINE, strokeWidth: 1, stroke: colour })}
            dataKey={key}
            name={name}
          />
        ))}
      </Chart>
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

/** Takes the shares of the games in which the score, and the plan as a whole, still improved late. */
function adviseOnCores(lateScores: number, latePlans: number): string {
  if (lateScores >= LATE.share) return "More cores would probably raise our score.";
  if (latePlans >= LATE.share) return "More cores would mostly help in tie-breaks.";
  return "The tie-break seldom improved that late either, so more cores would help little.";
}

/** When the final score was reached and, apart from that, when the tie-break last improved. */
export function PlanTimes({ games, weighting, timeScale }: GamesProps & { timeScale: number }): ReactNode {
  // Second -1 stands for a plan from before the reveal.
  const toSecond = (time: number): number =>
    time === 0
      ? -1
      : Math.min(PLANNING_SECONDS - 1, Math.max(0, Math.floor((time / timeScale - TIMELINE.reveal) / 1000)));
  const timed = games.flatMap(({ gameId, scoreFoundTime, foundTime, isFallback }) =>
    scoreFoundTime === null || foundTime === null
      ? []
      : [{ gameId, score: toSecond(scoreFoundTime), plan: toSecond(isFallback ? 0 : foundTime) }],
  );
  // A simulation's clock stands still while it plans, so its plans all fall in the first second.
  if (new Set(timed.flatMap(({ score, plan }) => [score, plan]).filter((second) => second >= 0)).size < 2) return null;

  const rows = Array.from({ length: PLANNING_SECONDS + 1 }, (_, i) => ({
    label: i === 0 ? "before" : `${i - 1}–${i}`,
    score: 100 * average(timed, weighting, ({ score }) => score === i - 1),
    plan: 100 * average(timed, weighting, ({ plan }) => plan === i - 1),
  }));
  const late = average(timed, weighting, ({ score }) => score >= LATE.second);
  const advice = adviseOnCores(
    late,
    average(timed, weighting, ({ plan }) => plan >= LATE.second),
  );
  const names = { score: "Final score reached", plan: "Final tie-break reached" };
  return (
    <Card
      title="When our score and our tie-break were final"
      hint={`The score still rose after ${LATE.second} s in ${percent(late, 0)} of games. ${advice}`}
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
  const openGame = useOpenNearestGame(games);
  const margins = games.flatMap(({ margin }) => margin ?? []);
  if (margins.length < 2) return null;
  return (
    <Card
      title="Time to spare before the deadline"
      hint={`For the plan that counted, by the server's timestamp. The closest was ${seconds(Math.min(...margins))}.`}
    >
      <Chart
        data={[...games]}
        onZoom={zoom}
        onPick={openGame}
        x={BY_GAME}
        y={{ title: "Time to spare", tickFormatter: (margin: number) => seconds(margin, 1) }}
        format={seconds}
      >
        <Line {...makeDots(US)} dataKey="margin" name="Time to spare" />
      </Chart>
    </Card>
  );
}
