import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { ReferenceLine, Scatter, ZAxis } from "recharts";
import { Chart } from "~/components/chart/chart";
import { Card } from "~/components/layout";
import { Words } from "~/components/words";
import { MUTED, US } from "~/lib/colours";
import { exact } from "~/lib/format";
import { type ComparisonProps, usePairLinks } from "./side";

/** Games with the same scores share a dot. */
interface Dot {
  readonly x: number;
  readonly y: number;
  readonly index: number;
  readonly names: string[];
}

const NAMED_GAMES = 3;
const AXIS = { type: "number", allowDecimals: false } as const;
const BY_ORDER = { title: "Game", domain: [0, "dataMax"] } as const;

/** Where no game has another score to set against the side's, the games stand in their order. */
export function ScorePlot({ pair, kind, names, listed }: ComparisonProps): ReactNode {
  const router = useRouter();
  const linkTo = usePairLinks(pair);
  const [own = "", other = kind === "rematch" ? "the best rival" : "par"] = names;
  const isPaired = listed.some((game) => game.other !== null);
  const dots = new Map<string, Dot>();
  for (const { index, name, score: y, other: score } of listed) {
    const x = isPaired ? score : index + 1;
    if (x === null) continue;
    const dot = dots.get(`${x} ${y}`) ?? { x, y, index, names: [] };
    dot.names.push(name);
    dots.set(`${x} ${y}`, dot);
  }
  const scores = [...dots.values()].flatMap(({ x, y }) => (isPaired ? [x, y] : [y]));
  const low = 5 * Math.floor(scores.reduce((x, y) => Math.min(x, y)) / 5);
  const gap = Math.ceil((scores.reduce((x, y) => Math.max(x, y)) + 1 - low) / 4);
  const high = low + 4 * gap;
  const byScore = { domain: [low, high], ticks: [0, 1, 2, 3, 4].map((i) => low + i * gap) };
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
        x={{ ...AXIS, dataKey: "x", ...(isPaired ? { ...byScore, title: other } : BY_ORDER) }}
        y={{ ...AXIS, ...byScore, dataKey: "y", title: own }}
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
