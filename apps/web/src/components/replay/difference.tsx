import { describeNearMiss, findDecidingPoint, listPointSteps } from "@slalom/sim";
import type { ReactNode } from "react";
import type { Stretch } from "~/lib/laps";
import { SeekLink } from "./playback";
import type { Racer } from "./race";
import { Sentence } from "./sentence";

/** How two flights stood after the last stretch that they share, and what each scored after it. */
export function Difference({ main, ghost, last }: { main: Racer; ghost: Racer; last: Stretch }): ReactNode {
  const { lap, target, end, behind, points } = last;
  const both = [main, ghost];
  const [ours = 0, theirs = 0] = both.map(({ laps }, i) =>
    laps.slice(0, lap - 1).reduce((sum, { visits }) => sum + visits.length, points[i] ?? 0),
  );
  const [ourSteps = [], theirSteps = []] = both.map(({ steps }) => listPointSteps(steps.map(({ score }) => score)));
  const deciding = main.score === ghost.score ? findDecidingPoint(ourSteps, theirSteps) : -1;
  const times = both.map(({ visits }) => visits.at(deciding)?.time.toFixed(2)).join(" and ");
  const pace = main.plan.length / main.score;
  const gap =
    behind === 0 ? "level with" : `${Math.abs(behind).toFixed(2)} steps ${behind > 0 ? "behind" : "ahead of"}`;
  const sentences = [
    `, the last required target that both plans reached, {0} was ${gap} {1}, with a score of ${ours} to ${theirs}.`,
    `In the steps that were left, they added ${main.score - ours} and ${ghost.score - theirs}.`,
    `${deciding < 0 ? "Their last points" : `Point ${deciding + 1}, which decides the tie-break,`} came at steps ${times}.`,
    // A plan that skips targets is ahead in time and behind in points, and the pace sets one against the other.
    ...(behind * (ours - theirs) > 0 ? [`On average, a point takes {0} ${pace.toFixed(2)} steps.`] : []),
    ...both.flatMap(({ visits, nearMisses }, i) => {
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
