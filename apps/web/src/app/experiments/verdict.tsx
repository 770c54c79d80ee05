import type { Comparison, MatchSummary } from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/runtime";
import type { ReactNode } from "react";
import { Notice } from "~/components/badge";
import { Card, Stat, Stats } from "~/components/layout";
import { Table } from "~/components/table";
import type { Outputs } from "~/lib/api";
import { NONE, percent, signed } from "~/lib/format";
import { Words } from "./words";

export const formatDifferenceRange = ({ interval: [low, high] }: MatchSummary): string =>
  Number.isFinite(low) ? `${signed(low, 2)} to ${signed(high, 2)}` : NONE;
export const formatShareRange = ([low, high]: readonly [number, number]): string =>
  `${percent(low, 0)} to ${percent(high, 0)}`;
const formatWinRate = ({ winRate }: MatchSummary): string => (winRate === null ? "all tied" : percent(winRate, 0));

interface VerdictCardProps {
  readonly sentences: readonly string[];
  readonly children?: ReactNode;
}

/** The first sentence is the card's title. */
export function VerdictCard({ sentences: [first = "", ...rest], children }: VerdictCardProps): ReactNode {
  return (
    <Card
      title={
        <span className="text-xl">
          <Words text={first} />
        </span>
      }
    >
      {rest.length > 0 && (
        <p>
          <Words text={rest.join(" ")} />
        </p>
      )}
      {children}
    </Card>
  );
}

export function Verdict({
  games,
  names,
  comparison,
  verdict,
  conditions,
  warnings,
}: Outputs["runs"]["compare"]): ReactNode {
  const total = games.reduce((sum, { a }) => sum + a.score, 0);
  const par = games.reduce((sum, game) => sum + (game.par ?? Number.NaN), 0);
  const alone = `${names[0]} has a mean score of ${(total / games.length).toFixed(2)} in ${formatCount(games.length, "game")}${par ? `, which is ${percent(total / par)} of par` : ""}.`;
  return (
    <>
      <VerdictCard sentences={comparison ? verdict : [alone]}>
        {warnings.length > 0 && <Notice tone="warn">{warnings.join(" ")}</Notice>}
        <div className="text-sm text-muted">
          {names.map((name, i) => (
            <p key={name}>
              <Words text={`${name} played with ${conditions[i]}.`} />
            </p>
          ))}
        </div>
      </VerdictCard>
      {comparison && <Figures comparison={comparison} names={names} />}
    </>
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
          label="Won, tied, lost"
          value={`${all.wins}, ${all.ties}, ${all.losses}`}
          hint={<Words text={`by ${a}, in ${formatCount(all.games, "game")}`} />}
        />
        <Stat
          label="Difference in mean score"
          value={signed(all.difference, 2)}
          hint={`95% interval ${formatDifferenceRange(all)}`}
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
            { header: "Won, tied, lost", cell: ({ wins, ties, losses }) => `${wins}, ${ties}, ${losses}` },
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
