import type { MatchSummary } from "@slalom/experiments/statistics";
import type { ReactNode } from "react";
import { Notice } from "~/components/badge";
import { Card, Stat, Stats } from "~/components/layout";
import { Table } from "~/components/table";
import type { Outputs } from "~/lib/api";
import { counted, NONE, percent, signed } from "~/lib/format";

type Paired = Outputs["runs"]["compare"];

const differenceRange = ({ interval: [low, high] }: MatchSummary): string =>
  Number.isFinite(low) ? `${signed(low, 2)} to ${signed(high, 2)}` : NONE;
const winRateRange = ({ winRateInterval: [low, high] }: MatchSummary): string =>
  `${percent(low, 0)} to ${percent(high, 0)}`;
const winRateOf = ({ winRate }: MatchSummary): string => (winRate === null ? "all tied" : percent(winRate, 0));

export function Verdict({ comparison, verdict: [sentence, ...cautions], conditions, warnings }: Paired): ReactNode {
  return (
    <>
      <Card title={sentence ?? "How it played"} hint={cautions.join(" ")}>
        {conditions.map((text, i) => {
          const line = `${i === 0 ? "A" : "B"}: ${text}`;
          return (
            <p key={line} className="text-sm text-muted wrap-anywhere">
              {line}
            </p>
          );
        })}
        {warnings.length > 0 && <Notice tone="warn">{warnings.join(" ")}</Notice>}
      </Card>
      {comparison && <Figures {...comparison} />}
    </>
  );
}

function Figures({ families, ...all }: NonNullable<Paired["comparison"]>): ReactNode {
  return (
    <>
      <Stats>
        <Stat label="A's win rate, ties aside" value={winRateOf(all)} hint={`95% interval ${winRateRange(all)}`} />
        <Stat
          label="A's wins, ties, losses"
          value={`${all.wins}, ${all.ties}, ${all.losses}`}
          hint={`in ${counted(all.games, "game")}, in the contest's order`}
        />
        <Stat label="A − B, a game" value={signed(all.difference, 2)} hint={`95% interval ${differenceRange(all)}`} />
        <Stat label="Mean scores of A and B" value={`${all.meanA.toFixed(2)}, ${all.meanB.toFixed(2)}`} />
      </Stats>
      <Card title="By family">
        <Table
          label="Families table"
          rows={Object.entries(families).map(([name, summary]) => ({ name, ...summary }))}
          keyOf={({ name }) => name}
          columns={[
            { header: "Family", isText: true, cell: ({ name }) => <span className="wrap-anywhere">{name}</span> },
            { header: "Games", isMinor: true, cell: ({ games }) => games },
            { header: "Mean A", isMinor: true, cell: ({ meanA }) => meanA.toFixed(2) },
            { header: "Mean B", isMinor: true, cell: ({ meanB }) => meanB.toFixed(2) },
            { header: "A − B", cell: ({ difference }) => signed(difference, 2) },
            { header: "95% interval", isMinor: true, cell: differenceRange },
            { header: "Wins, ties, losses", cell: ({ wins, ties, losses }) => `${wins}, ${ties}, ${losses}` },
            { header: "Win rate", cell: winRateOf },
            { header: "Its 95% interval", isMinor: true, cell: winRateRange },
          ]}
        />
      </Card>
    </>
  );
}
