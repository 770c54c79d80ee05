import { computeDebrief, computeLead, findOutcome, OUTCOME_NAMES } from "@slalom/api/debrief";
import type { ReactNode } from "react";
import { Card, Columns } from "~/components/layout";
import { GameLink } from "~/components/link";
import { Empty } from "~/components/states";
import { Table } from "~/components/table";
import type { GameSummary } from "~/lib/api";
import { formatWins, ordinal, percent } from "~/lib/format";
import type { CardProps } from "./figures";

function describeGame(game: GameSummary): string {
  const outcome = findOutcome(game);
  if (game.rank === null) return `Missed. ${game.missCause ?? ""}`;
  const behind = outcome === "lost-on-score" ? `${-(computeLead(game) ?? 0)} behind on score` : OUTCOME_NAMES[outcome];
  return `${ordinal(game.rank)}, ${behind.toLowerCase()}`;
}

/** Where the rank points that we did not win went. */
export function Debrief({ contest, games, isWeighted, weigh }: CardProps): ReactNode {
  if (contest.player === null) return <Empty title="The debrief needs to know which player we are" />;
  const { onOffer, lost, costliest, worstStreak: streak } = computeDebrief(games, weigh);
  const total = lost.missed + lost.ties + lost.scores;
  const causes = [
    { name: "Missed games", cost: lost.missed, advice: "Keep the bot running, and watch its alerts." },
    { name: "Lost ties", cost: lost.ties, advice: "Score the last targets earlier, and send plans sooner." },
    { name: "Lower scores", cost: lost.scores, advice: "Find plans that take more targets." },
  ].sort((a, b) => b.cost - a.cost);
  const missing = streak?.from === streak?.to ? `game ${streak?.from}` : `games ${streak?.from} to ${streak?.to}`;
  const isStreakWorst = streak && streak.cost >= Math.max(lost.ties, lost.scores, lost.missed / 2);
  const culprit = isStreakWorst ? { ...streak, name: `Missing ${missing}` } : causes[0];
  const lastId = games.at(-1)?.gameId;
  const unit = isWeighted ? `the rank points for first place in game ${lastId}` : "first place in any game";
  const hint = `Games ${games[0]?.gameId} to ${lastId}. They were worth ${formatWins(onOffer)}, and we earned ${formatWins(onOffer - total)}. A win is ${unit}.`;
  if (!culprit?.cost) return <Card title="Debrief: we came first in every game" hint={hint} />;
  return (
    <Card title="Debrief" hint={hint}>
      <p className="text-xl font-bold tracking-tight sm:text-3xl">
        {culprit.name} cost us {formatWins(culprit.cost)}, {percent(culprit.cost / total, 0)} of all that we did not
        win.
      </p>
      <Columns>
        <Table
          label="Causes table"
          rows={causes}
          columns={[
            { header: "Cause", isText: true, cell: ({ name }) => name },
            { header: "Cost", cell: ({ cost }) => formatWins(cost) },
            { header: "Share", cell: ({ cost }) => percent(cost / total, 0) },
            { header: "What helps", isText: true, isMinor: true, cell: ({ cost, advice }) => cost > 0 && advice },
          ]}
        />
        <Table
          label="Costliest games table"
          rows={costliest}
          columns={[
            { header: "Costliest games", isText: true, cell: ({ gameId }) => <GameLink gameId={gameId} /> },
            { header: "Result", isText: true, cell: describeGame },
            { header: "Cost", cell: ({ cost }) => formatWins(cost) },
          ]}
        />
      </Columns>
    </Card>
  );
}
