import { describeNearMiss, findDecidingPoint, listPointSteps } from "@slalom/sim";
import type { ReactNode } from "react";
import type { Stretch } from "~/lib/laps";
import { Sentence } from "./name";
import { SeekLink } from "./playback";
import type { Racer } from "./race";

interface DifferenceProps {
  readonly main: Racer;
  readonly ghost: Racer;
  /** The last one that the two flights share. */
  readonly stretch: Stretch;
}

/** How two flights stood at the last required target that both reached, and what each scored after it. */
export function Difference({ main, ghost, stretch }: DifferenceProps): ReactNode {
  const { lap, target, end, behind, points } = stretch;
  const [ours = 0, theirs = 0] = [main, ghost].map(({ flight }, i) =>
    flight.laps.slice(0, lap - 1).reduce((sum, { visits }) => sum + visits.length, points[i] ?? 0),
  );
  const [ourSteps = [], theirSteps = []] = [main, ghost].map(({ flight }) =>
    listPointSteps(flight.steps.map(({ score }) => score)),
  );
  const deciding = main.flight.score === ghost.flight.score ? findDecidingPoint(ourSteps, theirSteps) : -1;
  const times = [main, ghost].map(({ flight }) => flight.visits.at(deciding)?.time.toFixed(2)).join(" and ");
  const pace = main.flight.plan.length / main.flight.score;
  const gap =
    behind === 0 ? "level with" : `${Math.abs(behind).toFixed(2)} steps ${behind > 0 ? "behind" : "ahead of"}`;
  const sentences = [
    `, the last required target that both plans reached, {0} was ${gap} {1}, with a score of ${ours} to ${theirs}.`,
    `In the steps that were left, they added ${main.flight.score - ours} and ${ghost.flight.score - theirs}.`,
    `${deciding < 0 ? "Their last points" : `Point ${deciding + 1}, which decides the tie-break,`} came at steps ${times}.`,
    // A plan that skips targets is ahead in time and behind in points, and the pace sets one against the other.
    ...(behind * (ours - theirs) > 0 ? [`On average, a point takes {0} ${pace.toFixed(2)} steps.`] : []),
    ...[main, ghost].flatMap(({ flight: { visits, nearMisses } }, i) => {
      const since = visits.findLast(({ kind }) => kind === "required")?.time ?? 0;
      const miss = nearMisses.find(({ kind, time }) => kind === "required" && time > since);
      return miss ? `{${i}} ${describeNearMiss(miss)}, and scored no required target after that.` : [];
    }),
  ];
  return (
    <p id="difference" className="text-sm">
      At <SeekLink time={end}>{`target ${target + 1} of lap ${lap}`}</SeekLink>
      <Sentence text={sentences.join(" ")} names={[main.name, ghost.name]} />
    </p>
  );
}
