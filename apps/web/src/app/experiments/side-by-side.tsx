import { useQuery } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { ReferenceLine, Scatter, ZAxis } from "recharts";
import { Badge, Notice } from "~/components/badge";
import { Chart } from "~/components/chart/chart";
import { Card, Columns } from "~/components/layout";
import { Link } from "~/components/link";
import { ProgramOutput } from "~/components/program-output";
import { Empty, Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { type Outputs, useTRPC } from "~/lib/api";
import { MUTED, US } from "~/lib/colours";
import { NONE, signed } from "~/lib/format";
import { useLinks } from "~/lib/use-contest";
import { formatSide, type SideKey } from "./side";
import { Verdict } from "./verdict";
import { Words } from "./words";

type Paired = Outputs["runs"]["compare"];
type PairedGame = Paired["games"][number];

export function SideBySide({ a, b }: { a: SideKey; b: SideKey | null }): ReactNode {
  const query = useQuery(useTRPC().runs.compare.queryOptions({ a, b }));
  const linkTo = useLinks();
  const makeHref = (game: PairedGame): string =>
    linkTo("/experiments/game", {
      a: formatSide(a),
      i: game.a.index,
      ...(b && game.b && { b: formatSide(b), j: game.b.index }),
    });
  return (
    <Loaded query={query}>
      {(paired) => {
        const { games, comparison, names } = paired;
        if (games.length === 0) return <Empty title="This run has no result yet" />;
        const shown = { games, makeHref, name: names[0] ?? "", rival: comparison && (names[1] ?? "") };
        return (
          <>
            {b && !comparison && <Notice tone="warn">These two sides have no game in common.</Notice>}
            <Verdict {...paired} />
            <Columns>
              <Plot {...shown} />
              <GameByGame {...shown} />
            </Columns>
          </>
        );
      }}
    </Loaded>
  );
}

interface GamesProps {
  readonly games: readonly PairedGame[];
  readonly name: string;
  /** The other side. Where there is none, the scores are set against par. */
  readonly rival: string | null;
  readonly makeHref: (game: PairedGame) => string;
}

const getOtherScore = (game: PairedGame, rival: string | null): number | null =>
  rival === null ? game.par : (game.b?.score ?? null);

function Plot({ games, name, rival, makeHref }: GamesProps): ReactNode {
  const router = useRouter();
  const paired = games.flatMap((game) => {
    const x = getOtherScore(game, rival);
    return x === null ? [] : [{ x, y: game.a.score, href: makeHref(game) }];
  });
  const isPaired = paired.length > 0;
  const points = isPaired ? paired : games.map((game, i) => ({ x: i + 1, y: game.a.score, href: makeHref(game) }));
  const scores = points.flatMap(({ x, y }) => (isPaired ? [x, y] : [y]));
  const low = 5 * Math.floor(scores.reduce((x, y) => Math.min(x, y)) / 5);
  const high = 5 * Math.ceil((scores.reduce((x, y) => Math.max(x, y)) + 1) / 5);
  const against = rival ?? "par";
  const axis = { type: "number", allowDecimals: false } as const;
  return (
    <Card
      title="The score in each game"
      hint={`${isPaired ? `Above the line, ${name} scored more. ` : ""}Click a game to replay it.`}
    >
      <Chart
        isTall
        x={{
          ...axis,
          dataKey: "x",
          name: isPaired ? against : "Game",
          title: isPaired ? `Score of ${against}` : "Game",
          domain: isPaired ? [low, high] : [0, "dataMax"],
        }}
        y={{ ...axis, dataKey: "y", name, title: `Score of ${name}`, domain: [low, high] }}
      >
        <ZAxis range={[40, 40]} />
        {isPaired && (
          <ReferenceLine
            stroke={MUTED}
            segment={[
              { x: low, y: low },
              { x: high, y: high },
            ]}
          />
        )}
        <Scatter
          data={points}
          fill={US}
          fillOpacity={0.6}
          cursor="pointer"
          isAnimationActive={false}
          onClick={({ payload }) => router.push(payload.href)}
        />
      </Chart>
    </Card>
  );
}

const formatLead = (lead: number | null): string => (lead === null ? NONE : signed(lead));

function GameByGame({ games, name, rival, makeHref }: GamesProps): ReactNode {
  const computeLead = (game: PairedGame): number | null => {
    const other = getOtherScore(game, rival);
    return other === null ? null : game.a.score - other;
  };
  return (
    <Card title="Game by game" hint="The largest differences first.">
      <Table
        label="Results table"
        isBounded
        rows={games.toSorted((x, y) => Math.abs(computeLead(y) ?? 0) - Math.abs(computeLead(x) ?? 0))}
        getKey={({ a }) => a.index}
        getTone={({ a, b }) => !!(a.fault ?? b?.fault) && "bad"}
        columns={[
          {
            header: "Game",
            isText: true,
            cell: (game) => (
              <Link className="link" href={makeHref(game)}>
                <Words text={game.name} />
              </Link>
            ),
          },
          { header: "Family", isText: true, isMinor: true, cell: ({ family }) => family },
          { header: "Score", help: `of ${name}.`, cell: ({ a }) => <Score {...a} /> },
          rival === null
            ? { header: "Par", cell: ({ par }) => par ?? NONE }
            : { header: "Against", help: `the score of ${rival}.`, cell: ({ b }) => (b ? <Score {...b} /> : NONE) },
          { header: "Difference", cell: (game) => formatLead(computeLead(game)) },
        ]}
      />
      {(["a", "b"] as const).map((side) => {
        const failed = games.find((game) => game[side]?.fault);
        return (
          failed && (
            <ProgramOutput
              key={side}
              title={`The first failure of ${side === "a" ? name : rival}, in ${failed.name}`}
              text={failed[side]?.detail ?? ""}
            />
          )
        );
      })}
    </Card>
  );
}

function Score({ score, failure }: PairedGame["a"]): ReactNode {
  return failure ? <Badge tone="bad">{`${failure}: ${score}`}</Badge> : score;
}
