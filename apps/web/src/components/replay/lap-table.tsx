import { type Lap, nameOfTarget, skippedIn } from "@slalom/sim";
import { memo, type ReactNode } from "react";
import { NONE, signed } from "~/lib/format";
import { compareFlights, computePace } from "~/lib/laps";
import { Card } from "../layout";
import { Empty } from "../states";
import { Table } from "../table";
import { usePlayback, useSeek } from "./playback";
import type { Race } from "./replay";

/** A smaller loss, in steps, is not worth pointing at. */
const NOTABLE = 0.05;

/** The lap that the replay is in is marked, and clicking a lap seeks the replay. */
export function LapTable({ game, main, ghost }: Race): ReactNode {
  const { time } = usePlayback();
  return <Laps {...{ game, main, ghost }} current={main.flight.laps.findLast(({ start }) => start <= time)} />;
}

const Laps = memo(function Laps({ game, main, ghost, current }: Race & { current: Lap | undefined }): ReactNode {
  const seek = useSeek();
  const rows = compareFlights(main.flight, ghost?.flight).map(({ lap, other, losses }, i) => ({
    ...{ lap, other, number: i + 1 },
    lost: losses.length > 0 ? losses.reduce((sum, { lost }) => sum + lost, 0) : undefined,
    worst: losses.filter(({ lost }) => lost > NOTABLE).sort((a, b) => b.lost - a.lost)[0],
  }));
  const formatSteps = (lap: Lap): string => ((lap.end ?? lap.visits.at(-1)?.time ?? 0) - lap.start).toFixed(2);
  const listSkipped = (lap: Lap | undefined): string =>
    !lap || lap.end === null
      ? NONE
      : skippedIn(game, lap)
          .map((index) => nameOfTarget("optional", index))
          .join(" ") || "none";
  const hasSkips = rows.some(({ lap, other }) =>
    [lap, other].some((each) => ![NONE, "none"].includes(listSkipped(each))),
  );
  const showLink = (text: string, time: number): ReactNode => (
    <button
      type="button"
      className="link cursor-pointer text-left"
      onClick={(event) => {
        event.stopPropagation();
        seek(time);
      }}
    >
      {text}
    </button>
  );

  return (
    <Card title="Laps">
      {rows.length === 0 ? (
        <Empty title="This plan scores nothing" />
      ) : (
        <Table
          label="Laps table"
          rows={rows}
          getKey={({ number }) => number}
          isCurrent={({ lap }) => lap === current}
          onPick={({ lap }) => seek(lap.start)}
          columns={[
            {
              header: "Lap",
              isText: true,
              cell: ({ number, lap }) => showLink(`Lap ${number}${lap.end === null ? ", unfinished" : ""}`, lap.start),
            },
            { header: "Score", cell: ({ lap }) => lap.visits.length },
            { header: "Steps", isMinor: true, cell: ({ lap }) => formatSteps(lap) },
            hasSkips && { header: "Skipped", isText: true, isMinor: true, cell: ({ lap }) => listSkipped(lap) },
            !!ghost && {
              header: "Ghost's steps",
              isMinor: true,
              cell: ({ other }) => (other ? formatSteps(other) : NONE),
            },
            !!ghost &&
              hasSkips && {
                header: "Ghost skipped",
                isText: true,
                isMinor: true,
                cell: ({ other }) => listSkipped(other),
              },
            {
              header: "Steps lost",
              help: `compared with ${ghost ? "the ghost's lap" : "the best lap"}. An optional target is credited with ${computePace(main.flight).toFixed(2)} steps.`,
              cell: ({ lost }) =>
                lost === undefined ? (
                  NONE
                ) : (
                  <span className={lost > NOTABLE ? "text-bad" : lost < -NOTABLE ? "text-good" : ""}>
                    {signed(lost, 2)}
                  </span>
                ),
            },
            {
              header: "Largest loss",
              isText: true,
              cell: ({ worst }) =>
                worst
                  ? showLink(`${worst.lost.toFixed(2)} steps before target ${worst.target + 1}`, worst.start)
                  : NONE,
            },
          ]}
        />
      )}
    </Card>
  );
});
