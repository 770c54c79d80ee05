import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { ReferenceLine, Scatter, ZAxis } from "recharts";
import { Badge, Notice } from "~/components/badge";
import { Chart } from "~/components/chart/chart";
import { Card, Columns } from "~/components/layout";
import { ProgramOutput } from "~/components/program-output";
import { Empty, Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { type Outputs, useTRPC } from "~/lib/api";
import { MUTED, US } from "~/lib/colours";
import { NONE, signed } from "~/lib/format";
import { useLinks } from "~/lib/use-contest";
import { formatSide, type SideKey } from "./side";
import { Verdict } from "./verdict";

type Paired = Outputs["runs"]["compare"];
type PairedGame = Paired["games"][number];

export function SideBySide({ a, b }: { a: SideKey; b: SideKey | null }): ReactNode {
  const query = useQuery(useTRPC().runs.compare.queryOptions({ a, b }));
  const linkTo = useLinks();
  const hrefOf = (game: PairedGame): string =>
    linkTo("/experiments/game", {
      a: formatSide(a),
      i: game.a.index,
      ...(b && game.b && { b: formatSide(b), j: game.b.index }),
    });
  return (
    <Loaded query={query}>
      {({ games, comparison, ...words }) =>
        games.length === 0 ? (
          <Empty title="This run has no result yet" />
        ) : (
          <>
            {b && !comparison && <Notice tone="warn">These two have no game in common.</Notice>}
            <Verdict {...{ games, comparison, ...words }} />
            <Columns>
              <Plot games={games} against={comparison ? "B" : "par"} hrefOf={hrefOf} />
              <GameByGame games={games} against={comparison ? "B" : "par"} hrefOf={hrefOf} />
            </Columns>
          </>
        )
      }
    </Loaded>
  );
}

interface GamesProps {
  readonly games: readonly PairedGame[];
  readonly against: "B" | "par";
  readonly hrefOf: (game: PairedGame) => string;
}

const otherScore = (game: PairedGame, against: GamesProps["against"]): number | null =>
  against === "B" ? (game.b?.score ?? null) : game.par;

function Plot({ games, against, hrefOf }: GamesProps): ReactNode {
  const router = useRouter();
  const paired = games.flatMap((game) => {
    const x = otherScore(game, against);
    return x === null ? [] : [{ x, y: game.a.score, href: hrefOf(game) }];
  });
  const isPaired = paired.length > 0;
  const points = isPaired ? paired : games.map((game, i) => ({ x: i + 1, y: game.a.score, href: hrefOf(game) }));
  const scores = points.flatMap(({ x, y }) => (isPaired ? [x, y] : [y]));
  const [low, high] = [5 * Math.floor(Math.min(...scores) / 5), 5 * Math.ceil((Math.max(...scores) + 1) / 5)];
  const axis = { type: "number", allowDecimals: false } as const;
  return (
    <Card
      title={isPaired ? `A against ${against}` : "A's scores"}
      hint={`${isPaired ? "Above the line, A scored more. " : ""}Click a game to replay it.`}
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
        y={{ ...axis, dataKey: "y", name: "A", title: "Score of A", domain: [low, high] }}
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

function GameByGame({ games, against, hrefOf }: GamesProps): ReactNode {
  const leadOf = (game: PairedGame): number | null => {
    const other = otherScore(game, against);
    return other === null ? null : game.a.score - other;
  };
  return (
    <Card title="Game by game" hint="The largest differences first.">
      <Table
        label="Results table"
        isBounded
        rows={games.toSorted((x, y) => Math.abs(leadOf(y) ?? 0) - Math.abs(leadOf(x) ?? 0))}
        keyOf={({ a }) => a.index}
        toneOf={({ a, b }) => !!(a.fault ?? b?.fault) && "bad"}
        columns={[
          {
            header: "Game",
            isText: true,
            cell: (game) => (
              <Link className="link" prefetch={false} href={hrefOf(game)}>
                {game.name}
              </Link>
            ),
          },
          { header: "Family", isText: true, isMinor: true, cell: ({ family }) => family },
          {
            header: "A",
            cell: ({ a }) =>
              a.fault ? (
                <Badge tone="bad">
                  {a.fault}: {a.score}
                </Badge>
              ) : (
                a.score
              ),
          },
          {
            header: against,
            cell: (game) =>
              game.b?.fault ? (
                <Badge tone="bad">
                  {game.b.fault}: {game.b.score}
                </Badge>
              ) : (
                (otherScore(game, against) ?? NONE)
              ),
          },
          { header: "Difference", cell: (game) => (leadOf(game) === null ? NONE : signed(leadOf(game) ?? 0)) },
        ]}
      />
      {(["a", "b"] as const).map((side) => {
        const failed = games.find((game) => game[side]?.fault);
        return (
          failed && (
            <ProgramOutput
              key={side}
              title={`${side.toUpperCase()}'s first failure, in ${failed.name}`}
              text={failed[side]?.detail ?? ""}
            />
          )
        );
      })}
    </Card>
  );
}
