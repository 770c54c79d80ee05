import { type Lap, nameOfTarget, skippedIn } from "@slalom/sim";
import type { ReactNode } from "react";
import { NONE, signed } from "~/lib/format";
import { bestLap, compareLaps } from "~/lib/laps";
import { Card } from "../layout";
import { Empty } from "../states";
import { Table } from "../table";
import type { Race } from "./replay";

/** A smaller loss, in steps, is not worth pointing at. */
const NOTABLE = 0.05;

export function LapTable({ game, main, ghost }: Race): ReactNode {
  const { laps, score, plan } = main.flight;
  const pace = plan.length / Math.max(1, score);
  const rows = laps.map((lap, i) => {
    const other = ghost ? ghost.flight.laps[i] : bestLap(laps);
    return { lap, number: i + 1, other, loss: other && compareLaps(lap, other, pace) };
  });
  const stepsOf = (lap: Lap): string => ((lap.end ?? lap.visits.at(-1)?.time ?? 0) - lap.start).toFixed(2);
  const skipped = (lap: Lap | undefined): string =>
    !lap || lap.end === null
      ? NONE
      : skippedIn(game, lap)
          .map((index) => nameOfTarget("optional", index))
          .join(" ") || "none";

  return (
    <Card title="Laps">
      {laps.length === 0 ? (
        <Empty title="This plan scores nothing" />
      ) : (
        <Table
          label="Laps table"
          rows={rows}
          keyOf={({ number }) => number}
          columns={[
            { header: "Lap", cell: ({ number, lap }) => (lap.end === null ? `${number}, part` : number) },
            { header: "Points", cell: ({ lap }) => lap.visits.length },
            { header: "Steps", cell: ({ lap }) => stepsOf(lap) },
            { header: "Skipped", isText: true, cell: ({ lap }) => skipped(lap) },
            !!ghost && { header: "Ghost's steps", isMinor: true, cell: ({ other }) => (other ? stepsOf(other) : NONE) },
            !!ghost && { header: "Ghost skipped", isText: true, isMinor: true, cell: ({ other }) => skipped(other) },
            {
              header: "Steps lost",
              help: `to ${ghost ? "the ghost's lap" : "the best lap"}, counting a point as ${pace.toFixed(2)} steps.`,
              cell: ({ loss }) =>
                loss ? (
                  <span className={loss.total > NOTABLE ? "text-bad" : loss.total < -NOTABLE ? "text-good" : ""}>
                    {signed(loss.total, 2)}
                  </span>
                ) : (
                  NONE
                ),
            },
            {
              header: "Worst stretch",
              help: "the required target on the way to which most was lost.",
              cell: ({ loss }) =>
                loss?.worst && loss.worst.steps > NOTABLE
                  ? `to ${loss.worst.target + 1}: ${signed(loss.worst.steps, 2)}`
                  : NONE,
            },
          ]}
        />
      )}
    </Card>
  );
}
