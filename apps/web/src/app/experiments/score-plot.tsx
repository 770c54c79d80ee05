import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { ReferenceLine, Scatter, ZAxis } from "recharts";
import { Chart } from "~/components/chart/chart";
import { Card } from "~/components/layout";
import { Words } from "~/components/words";
import { MUTED, US } from "~/lib/colours";
import { exact } from "~/lib/format";
import { type Pair, usePairLinks } from "./side";

interface ScorePlotProps {
  readonly pair: Pair;
  readonly names: readonly [own: string, other: string];
  /** Where no game has the other's score, the games stand in their order. */
  readonly games: readonly { index: number; name: string; score: number; other: number | null }[];
}

/** Games with the same scores share a dot. */
interface Dot {
  readonly x: number;
  readonly y: number;
  readonly index: number;
  readonly names: string[];
}

const NAMED_GAMES = 3;
const AXIS = { type: "number", allowDecimals: false } as const;

export function ScorePlot({ pair, names: [own, other], games }: ScorePlotProps): ReactNode {
  const router = useRouter();
  const linkTo = usePairLinks(pair);
  const isPaired = games.some((game) => game.other !== null);
  const dots = new Map<string, Dot>();
  for (const { index, name, score: y, other: score } of games) {
    const x = isPaired ? score : index + 1;
    if (x === null) continue;
    const dot = dots.get(`${x} ${y}`) ?? { x, y, index, names: [] };
    dot.names.push(name);
    dots.set(`${x} ${y}`, dot);
  }
  const scores = [...dots.values()].flatMap(({ x, y }) => (isPaired ? [x, y] : [y]));
  const low = 5 * Math.floor(scores.reduce((x, y) => Math.min(x, y)) / 5);
  // An axis has five ticks, and so four even gaps.
  const high = low + 4 * Math.ceil((scores.reduce((x, y) => Math.max(x, y)) + 1 - low) / 4);
  const describeDot = ({ x, y, names }: Dot): ReactNode => (
    <>
      <strong>
        {names.slice(0, NAMED_GAMES).join(", ")}
        {names.length > NAMED_GAMES && ` and ${exact(names.length - NAMED_GAMES)} more`}
      </strong>
      <p>{`${own}: ${y}`}</p>
      {isPaired && <p>{`${other}: ${x}`}</p>}
    </>
  );
  const hint = `${isPaired ? `Above the line, ${own} scored more. ` : ""}Click a dot to replay its first game.`;
  return (
    <Card title="The score in each game" hint={<Words text={hint} />}>
      <Chart
        isTall
        describeDot={describeDot}
        x={{ ...AXIS, dataKey: "x", title: isPaired ? other : "Game", domain: isPaired ? [low, high] : [0, "dataMax"] }}
        y={{ ...AXIS, dataKey: "y", title: own, domain: [low, high] }}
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
          data={[...dots.values()]}
          fill={US}
          fillOpacity={0.6}
          cursor="pointer"
          isAnimationActive={false}
          onClick={({ payload }) => router.push(linkTo(payload.index))}
        />
      </Chart>
    </Card>
  );
}
