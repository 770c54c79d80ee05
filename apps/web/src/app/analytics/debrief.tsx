import { computeDebrief, computeLead, findOutcome, type LossCause, OUTCOME_NAMES } from "@slalom/api/debrief";
import type { ReactNode } from "react";
import { Card, Columns } from "~/components/layout";
import { GameLink } from "~/components/link";
import { Swatch } from "~/components/player";
import { Table } from "~/components/table";
import type { GameSummary } from "~/lib/api";
import { formatWins, ordinal, percent } from "~/lib/format";
import type { CardProps } from "./charts";

const CAUSES: Readonly<Record<LossCause, { name: string; colour: string; advice: string }>> = {
  missed: { name: "Missed games", colour: "var(--color-alarm)", advice: "Keep the bot running, and watch its alerts." },
  ties: { name: "Lost ties", colour: "#cc79a7", advice: "Score the last targets earlier, and send plans sooner." },
  scores: { name: "Lower scores", colour: "#e69f00", advice: "Find plans that take more targets." },
};

function describeGame(game: GameSummary): string {
  const outcome = findOutcome(game);
  if (game.rank === null) return game.missCause ? `Missed. ${game.missCause}` : "Missed";
  const behind =
    outcome === "lost-on-score" ? `${-(computeLead(game) ?? 0)} behind on score` : OUTCOME_NAMES[outcome].toLowerCase();
  return `${ordinal(game.rank)}, ${behind}`;
}

/** Where the rank points that we did not win went. */
export function Debrief({ games, weighting }: CardProps): ReactNode {
  const { onOffer, lost, costliest, headline } = computeDebrief(games, weighting.weigh);
  const lastId = games.at(-1)?.gameId;
  const range = `Games ${games[0]?.gameId} to ${lastId}.`;
  if (!headline)
    return (
      <Card title="Debrief" hint={range}>
        <p className="text-2xl font-bold">We won every game.</p>
      </Card>
    );

  const total = lost.missed + lost.ties + lost.scores;
  const causes = (Object.keys(CAUSES) as LossCause[])
    .map((cause) => ({ ...CAUSES[cause], cost: lost[cause] }))
    .sort((a, b) => b.cost - a.cost);
  const { run, cause, cost } = headline;
  const culprit = !run
    ? CAUSES[cause].name
    : run.from === run.to
      ? `Missing game ${run.from}`
      : `Missing games ${run.from} to ${run.to}`;
  const unit = weighting.isByRankPoints
    ? `the rank points for first place in game ${lastId}`
    : "first place in any game";
  return (
    <Card
      title="Debrief"
      hint={`${range} They were worth ${formatWins(onOffer)}, and we earned ${formatWins(onOffer - total)}. A win is ${unit}.`}
    >
      <p className="text-xl font-bold tracking-tight sm:text-3xl">
        {culprit} cost us {formatWins(cost)}, {percent(cost / total, 0)} of all that we did not win.
      </p>
      <Columns>
        <div className="grid grid-cols-1 gap-2">
          <div className="mt-1.5 flex h-5 gap-0.5 overflow-hidden rounded-md">
            {causes.map(
              ({ name, colour, cost }) =>
                cost > 0 && <div key={name} style={{ background: colour, flexGrow: cost / total }} />,
            )}
          </div>
          <Table
            label="Causes table"
            rows={causes}
            getKey={({ name }) => name}
            columns={[
              { header: "Cause", isText: true, cell: ({ name, colour }) => <Swatch colour={colour}>{name}</Swatch> },
              { header: "Cost", cell: ({ cost }) => formatWins(cost) },
              { header: "Share", cell: ({ cost }) => percent(cost / total, 0) },
              { header: "What helps", isText: true, isMinor: true, cell: ({ cost, advice }) => cost > 0 && advice },
            ]}
          />
        </div>
        <Table
          label="Costliest games table"
          rows={costliest}
          getKey={({ gameId }) => gameId}
          columns={[
            {
              header: "Costliest games",
              isText: true,
              cell: ({ gameId }) => <GameLink gameId={gameId}>Game {gameId}</GameLink>,
            },
            {
              header: "Result",
              isText: true,
              cell: (game) => <span className="line-clamp-2 wrap-anywhere">{describeGame(game)}</span>,
            },
            { header: "Cost", cell: ({ cost }) => formatWins(cost) },
          ]}
        />
      </Columns>
    </Card>
  );
}
