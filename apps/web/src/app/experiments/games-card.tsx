import { FAULT_NAMES } from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/runtime";
import { type ReactNode, useState } from "react";
import { Badge } from "~/components/badge";
import { Button, useToggles } from "~/components/controls";
import { Card } from "~/components/layout";
import { Link } from "~/components/link";
import { Table } from "~/components/table";
import { Words } from "~/components/words";
import { exact, ordinal, signed } from "~/lib/format";
import { type ComparisonProps, formatRank, type ListedGame, usePairLinks } from "./side";

/** A browser takes seconds to lay out thousands of rows. */
const PAGE_ROWS = 200;
const FILTERS = ["All", "Won", "Tied", "Lost", "Undecided", "Now won", "Now lost", "Failures"];
const TONES = { won: "good", tied: "plain", undecided: "plain", lost: "bad" } as const;
const OTHER_SCORE: Readonly<Record<string, string>> = { compare: "Against", rematch: "Best rival" };

const isKept = (filter: string, { outcome, rematch, faults }: ListedGame): boolean =>
  ["all", outcome, rematch?.change, faults.some(Boolean) && "failures"].includes(filter.toLowerCase());
const getLead = ({ score, other }: ListedGame): number => score - (other ?? score);

/** A side's games, each with a link to its replay. */
export function GamesCard({ pair, kind, names, listed }: ComparisonProps): ReactNode {
  const linkTo = usePairLinks(pair);
  const [limit, setLimit] = useState(PAGE_ROWS);
  const isRematch = kind === "rematch";
  const keep = (filter: string): ListedGame[] => listed.filter((game) => isKept(filter, game));
  const labels = FILTERS.filter((name) => keep(name).length > 0).map((name) => [
    name,
    `${name} (${exact(keep(name).length)})`,
  ]);
  const [shown, toggles] = useToggles<string>("show", "Result", Object.fromEntries(labels));
  const rows = isRematch ? keep(shown) : keep(shown).sort((x, y) => Math.abs(getLead(y)) - Math.abs(getLead(x)));
  const hint = isRematch
    ? "Each new plan, ranked among the rivals' results in that game."
    : `The results of ${names.join(" against ")}, with the largest differences first.`;
  return (
    <Card title="Game by game" hint={<Words text={hint} />}>
      {toggles}
      <Table
        label="Results table"
        rows={rows.slice(0, limit)}
        columns={[
          {
            header: "Game",
            isText: true,
            cell: ({ index, name }) => (
              <Link className="link" href={linkTo(index)}>
                <Words text={name} />
              </Link>
            ),
          },
          !isRematch && { header: "Family", isText: true, isMinor: true, cell: ({ family }) => family },
          { header: "Score", cell: ({ score, faults }) => showScore(score, faults[0]) },
          {
            header: OTHER_SCORE[kind] ?? "Par",
            isMinor: isRematch,
            cell: ({ other, faults }) => showScore(other, faults[1]),
          },
          { header: "Difference", isMinor: true, cell: (game) => (game.other === null ? null : signed(getLead(game))) },
          isRematch && { header: "Rank", cell: ({ rematch }) => rematch && formatRank(rematch) },
          isRematch && {
            header: "As played",
            cell: ({ rematch }) =>
              rematch?.playedRank ? `${rematch.playedScore}, ${ordinal(rematch.playedRank)}` : "missed",
          },
          kind !== "bench" && { header: "Result", isText: true, cell: showOutcome },
        ]}
      />
      {rows.length > limit && (
        <Button onClick={() => setLimit(5 * limit)}>Show more than {formatCount(limit, "game")}</Button>
      )}
    </Card>
  );
}

function showScore(score: number | null, fault: ListedGame["faults"][number]): ReactNode {
  return fault ? <Badge tone="bad">{`${FAULT_NAMES[fault]}: ${score}`}</Badge> : score;
}

function showOutcome({ outcome, score, other, rematch }: ListedGame): ReactNode {
  if (!outcome) return null;
  const isByTieBreak = score === other && TONES[outcome] !== "plain";
  return (
    <>
      <Badge tone={TONES[outcome]}>{rematch?.change.startsWith("now") ? rematch.change : outcome}</Badge>
      {isByTieBreak && <div className="text-xs text-muted">on the tie-break</div>}
    </>
  );
}
