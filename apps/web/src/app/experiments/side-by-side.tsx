import { FAULT_NAMES } from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/runtime";
import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Badge, Notice } from "~/components/badge";
import { Columns } from "~/components/layout";
import { Link } from "~/components/link";
import { Empty, Loaded } from "~/components/states";
import { Words } from "~/components/words";
import { type Outputs, useTRPC } from "~/lib/api";
import { NONE, percent, signed } from "~/lib/format";
import { GamesCard } from "./games-card";
import { ScorePlot } from "./score-plot";
import { type Pair, usePairLinks } from "./side";
import { Figures, VerdictCard } from "./verdict";

type Paired = Outputs["runs"]["compare"];
type PairedGame = Paired["games"][number];

const TONES = { won: "good", tied: "plain", lost: "bad" } as const;
const BY_OUTCOME: Readonly<Record<string, (game: PairedGame) => boolean>> = {
  Won: ({ outcome }) => outcome === "won",
  Tied: ({ outcome }) => outcome === "tied",
  Lost: ({ outcome }) => outcome === "lost",
};
const hasFailure = ({ a, b }: PairedGame): boolean => Boolean(a.fault ?? b?.fault);

/** One side against another or, alone, against par. */
export function SideBySide(pair: Pair): ReactNode {
  const query = useQuery(useTRPC().runs.compare.queryOptions(pair));
  return (
    <Loaded query={query}>
      {(paired) =>
        paired.games.length > 0 ? <Results {...paired} pair={pair} /> : <Empty title="This run has no result yet" />
      }
    </Loaded>
  );
}

function describeAlone(name: string, games: readonly PairedGame[]): string[] {
  const total = games.reduce((sum, { a }) => sum + a.score, 0);
  const par = games.reduce((sum, game) => sum + (game.par ?? Number.NaN), 0);
  const ofPar = par ? `, which is ${percent(total / par)} of par` : "";
  const failed = games.filter(hasFailure).length;
  const mean = `${name} has a mean score of ${(total / games.length).toFixed(2)} in ${formatCount(games.length, "game")}${ofPar}.`;
  return failed > 0 ? [mean, `It failed in ${formatCount(failed, "game")}.`] : [mean];
}

function Results({ pair, names, comparison, progress, verdict, ...paired }: Paired & { pair: Pair }): ReactNode {
  const [name = "", rival = ""] = names;
  const linkTo = usePairLinks(pair);
  const games = paired.games.map((game) => {
    const other = comparison ? (game.b?.score ?? null) : game.par;
    return { ...game, score: game.a.score, other, lead: other === null ? null : game.a.score - other };
  });
  return (
    <>
      {rival && !comparison && <Notice tone="warn">These two sides have no game in common.</Notice>}
      <VerdictCard sentences={[progress, ...(comparison ? verdict : describeAlone(name, games))]}>
        {paired.warnings.length > 0 && <Notice tone="warn">{paired.warnings.join(" ")}</Notice>}
        {names.map((each, i) => {
          const side = i === 0 ? "a" : "b";
          const failed = games.find((game) => game[side]?.fault);
          return (
            <div key={side} className="text-sm text-muted">
              <Words text={`${each} played with ${paired.conditions[i]}.`} />
              {failed && (
                <Link className="link ml-1" href={linkTo(failed.index)}>
                  See its first failure.
                </Link>
              )}
            </div>
          );
        })}
      </VerdictCard>
      {comparison && <Figures comparison={comparison} names={names} />}
      <Columns>
        <ScorePlot pair={pair} names={[name, comparison ? rival : "par"]} games={games} />
        <GamesCard
          pair={pair}
          hint={`The results of ${name}${comparison ? ` against ${rival}` : ""}, with the largest differences first.`}
          games={games.toSorted((x, y) => Math.abs(y.lead ?? 0) - Math.abs(x.lead ?? 0))}
          filters={{ ...(comparison && BY_OUTCOME), ...(games.some(hasFailure) && { Failures: hasFailure }) }}
          columns={[
            { header: "Family", isText: true, isMinor: true, cell: ({ family }) => family },
            { header: "Score", cell: ({ a }) => <Score {...a} /> },
            comparison
              ? { header: "Against", cell: ({ b }) => (b ? <Score {...b} /> : NONE) }
              : { header: "Par", cell: ({ par }) => par ?? NONE },
            { header: "Difference", isMinor: !!comparison, cell: ({ lead }) => (lead === null ? NONE : signed(lead)) },
            !!comparison && { header: "Result", isText: true, cell: (game) => <Outcome {...game} /> },
          ]}
        />
      </Columns>
    </>
  );
}

function Score({ score, fault }: PairedGame["a"]): ReactNode {
  return fault ? <Badge tone="bad">{`${FAULT_NAMES[fault]}: ${score}`}</Badge> : score;
}

function Outcome({ outcome, a, b }: PairedGame): ReactNode {
  if (!outcome) return NONE;
  return (
    <>
      <Badge tone={TONES[outcome]}>{outcome}</Badge>
      {outcome !== "tied" && a.score === b?.score && <div className="text-xs text-muted">on the tie-break</div>}
    </>
  );
}
