import { average, type PlayedGame, splitByPlanner } from "@slalom/api/averages";
import { computeLead, isWon, type Weigh } from "@slalom/api/debrief";
import { formatCount } from "@slalom/runtime";
import { TIMELINE } from "@slalom/sim";
import type { ReactNode } from "react";
import { ReferenceLine } from "recharts";
import { GameChart, makeDots } from "~/components/chart/game-chart";
import type { RangeView } from "~/components/contest-page";
import { Card, Stat, Stats } from "~/components/layout";
import type { GameSummary } from "~/lib/api";
import { INK, MUTED, RIVAL, US } from "~/lib/colours";
import { exact, percent, signed } from "~/lib/format";

/** What every card of the page is given. Its games have all ended. */
export interface CardProps extends RangeView {
  readonly played: readonly PlayedGame[];
  /** Every figure and caption follows this one choice: games count by their rank points, or all alike. */
  readonly isWeighted: boolean;
  readonly weigh: Weigh;
}

export function Figures({ contest, games, played, isWeighted, weigh }: CardProps): ReactNode {
  const showMean = (
    label: string,
    pick: (game: GameSummary) => number | null,
    format = (mean: number) => mean.toFixed(1),
  ): ReactNode => {
    const some = played.filter((game) => pick(game) !== null);
    const hint = isWeighted ? "weighted by rank points" : `over ${formatCount(some.length, "game")}`;
    return some.length > 0 && <Stat label={label} value={format(average(some, weigh, pick))} hint={hint} />;
  };
  const showShare = (label: string, isOne: (game: GameSummary) => boolean, among = games): ReactNode => {
    const count = `${exact(among.filter(isOne).length)} of ${formatCount(among.length, "game")}`;
    const hint = isWeighted ? "of games, weighted by rank points" : count;
    return among.length > 0 && <Stat label={label} value={percent(average(among, weigh, isOne), 0)} hint={hint} />;
  };
  // A simulation's clock stands still while it plans.
  const timed = played.filter(({ scoreFoundTime }) => scoreFoundTime !== null && contest.source === "live");
  const halfTime = ((TIMELINE.reveal + TIMELINE.deadline) / 2) * contest.timeScale;
  if (played.length === 0) return null;
  return (
    <Stats>
      {showMean("Mean score", ({ score }) => score)}
      {showMean("Lead over the best rival", computeLead, (lead) => signed(lead, 2))}
      {showMean("Mean rank", ({ rank }) => rank)}
      {showShare("Won", isWon)}
      {showShare("Lost a tie, at any rank", ({ tiesLost }) => tiesLost > 0)}
      {showShare("Missed", ({ rank }) => rank === null)}
      {showShare("Score rose late in planning", ({ scoreFoundTime }) => (scoreFoundTime ?? 0) >= halfTime, timed)}
      {showShare("Plan improved late", ({ foundTime }) => (foundTime ?? 0) >= halfTime, timed)}
    </Stats>
  );
}

export function Scores({ contest, games }: CardProps): ReactNode {
  const marks = splitByPlanner(games)
    .slice(1)
    .map((period) => period.games[0]?.gameId);
  const rival = contest.player === null ? "The winner's" : "The best rival's";
  const lines = [
    { dataKey: "tenthScore", name: "Tenth place's score", stroke: MUTED, strokeWidth: 1 },
    { dataKey: "rivalScore", name: `${rival} score`, stroke: RIVAL, strokeWidth: 1 },
    { dataKey: "score", name: "Our score", ...makeDots(US, games.length) },
  ] as const;
  if (games.length < 2) return null;
  return (
    <Card
      title="Scores by game"
      hint={`Drag to choose the games of this page, and click to open one.${marks.length > 0 ? " Dashed lines mark where the planners or their versions changed." : ""}`}
    >
      <GameChart
        games={games}
        isZoomable
        y={{ title: "Score", allowDecimals: false }}
        lines={lines.filter(({ dataKey }) => games.some((game) => game[dataKey] !== null))}
      >
        {marks.map((gameId) => (
          <ReferenceLine key={gameId} x={gameId} stroke={INK} strokeDasharray="4 4" />
        ))}
      </GameChart>
    </Card>
  );
}
