import type { Comparison, MatchSummary } from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/runtime";
import type { ReactNode } from "react";
import { WithCommands } from "~/components/badge";
import { Card, Stat, Stats } from "~/components/layout";
import { Table } from "~/components/table";
import { Words } from "~/components/words";
import { exact, NONE, percent, signed } from "~/lib/format";

export const formatDifferenceRange = ({ interval: [low, high] }: MatchSummary): string =>
  Number.isFinite(low) ? `${signed(low, 2)} to ${signed(high, 2)}` : NONE;
export const formatShareRange = ([low, high]: readonly [number, number]): string =>
  `${percent(low, 0)} to ${percent(high, 0)}`;
const formatOutcomes = ({ wins, ties, losses }: MatchSummary): string => [wins, ties, losses].map(exact).join(" / ");
const formatWinRate = ({ winRate }: MatchSummary): string => (winRate === null ? "all tied" : percent(winRate, 0));

interface VerdictCardProps {
  readonly sentences: readonly (string | null)[];
  readonly children?: ReactNode;
}

/** The first sentence is the card's title. */
export function VerdictCard({ sentences, children }: VerdictCardProps): ReactNode {
  const [first = "", ...rest] = sentences.filter((sentence) => sentence !== null);
  return (
    <Card
      title={
        <span className="text-xl">
          <Words text={first} />
        </span>
      }
    >
      <ul className="grid gap-1 empty:hidden">
        {rest.map((text) => (
          <li key={text}>{text.includes("`") ? <WithCommands text={text} /> : <Words text={text} />}</li>
        ))}
      </ul>
      {children}
    </Card>
  );
}

interface FiguresProps {
  readonly comparison: Comparison;
  readonly names: readonly string[];
}

export function Figures({ comparison: all, names: [a, b] }: FiguresProps): ReactNode {
  return (
    <>
      <Stats>
        <Stat
          label="Won, of the games not tied"
          value={formatWinRate(all)}
          hint={`95% interval ${formatShareRange(all.winRateInterval)}`}
        />
        <Stat
          label="Won / tied / lost"
          value={formatOutcomes(all)}
          hint={<Words text={`by ${a}, in ${formatCount(all.games, "game")}`} />}
        />
        <Stat
          label="Difference in mean score"
          value={signed(all.difference, 2)}
          hint={all.games > 1 && `95% interval ${formatDifferenceRange(all)}, if no rare large loss went unseen`}
        />
        <Stat
          label="Mean score"
          value={all.meanA.toFixed(2)}
          hint={<Words text={`against ${all.meanB.toFixed(2)} for ${b}`} />}
        />
      </Stats>
      <Card title="By family" hint={<Words text={`The results of ${a} against ${b}. A family is one kind of game.`} />}>
        <Table
          label="Families table"
          rows={Object.entries(all.families).map(([name, summary]) => ({ name, ...summary }))}
          getKey={({ name }) => name}
          columns={[
            { header: "Family", isText: true, cell: ({ name }) => <Words text={name} /> },
            { header: "Games", isMinor: true, cell: ({ games }) => games },
            {
              header: "Mean scores",
              isMinor: true,
              cell: ({ meanA, meanB }) => `${meanA.toFixed(2)} against ${meanB.toFixed(2)}`,
            },
            { header: "Score difference", cell: ({ difference }) => signed(difference, 2) },
            { header: "95% interval of the difference", isMinor: true, cell: formatDifferenceRange },
            { header: "Won / tied / lost", cell: formatOutcomes },
            { header: "Share won", help: "of the games that were not tied.", cell: formatWinRate },
            {
              header: "95% interval of the share",
              isMinor: true,
              cell: (row) => formatShareRange(row.winRateInterval),
            },
          ]}
        />
      </Card>
    </>
  );
}
