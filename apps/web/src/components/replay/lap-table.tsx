import { type Game, type Lap, nameOfTarget, skippedIn } from "@slalom/sim";
import { memo, type ReactNode } from "react";
import { NONE, signed } from "~/lib/format";
import { compareFlights, findLargestLoss, type LapComparison, NOTABLE_LOSS, roundTime, sumLosses } from "~/lib/laps";
import { Card } from "../layout";
import { Empty } from "../states";
import { Table } from "../table";
import { SeekLink, usePlayback, useSeek } from "./playback";
import type { Race } from "./race";

/** The lap that the replay is in is marked, and clicking a lap seeks the replay. */
export function LapTable(race: Race): ReactNode {
  const { time } = usePlayback();
  return <Laps {...race} current={race.main.flight.laps.findLast(({ start }) => start <= time)?.start} />;
}

function listSkipped(game: Game, lap: Lap | undefined): string {
  const skipped = lap && lap.end !== null ? skippedIn(game, lap) : [];
  return skipped.map((index) => nameOfTarget("optional", index)).join(" ");
}

/** Two laps are timed to the last required target that both reach, so that their difference is the steps lost. */
function makeRow(game: Game, { number, lap, other, stretches }: LapComparison): Row {
  const last = stretches.at(-1);
  const timeAlone = (one?: Lap): number | undefined =>
    one && roundTime(one.visits.at(-1)?.time ?? 0) - roundTime(one.start);
  const steps = last && lap ? last.end - roundTime(lap.start) : timeAlone(lap);
  const isCut = last && last.target < game.required.length - 1;
  return {
    label: `Lap ${number}${isCut ? `, timed to target ${last.target + 1}` : lap?.end === null ? ", unfinished" : ""}`,
    start: lap?.start,
    scores: [lap?.visits.length ?? 0, other?.visits.length ?? 0],
    steps: [steps, last && steps !== undefined ? steps - sumLosses(stretches) : timeAlone(other)],
    skipped: [listSkipped(game, lap), listSkipped(game, other)],
    stretches,
  };
}

/** Each pair is the flight's figure and the ghost's. */
interface Row extends Pick<LapComparison, "stretches"> {
  readonly label: string;
  readonly start?: number;
  readonly scores: readonly number[];
  readonly steps: readonly (number | undefined)[];
  readonly skipped: readonly string[];
}

const Laps = memo(function Laps({ game, main, ghost, current }: Race & { current: number | undefined }): ReactNode {
  const seek = useSeek();
  const rows = compareFlights(main.flight, ghost?.flight).map((lap) => makeRow(game, lap));
  if (rows.length === 0) return <Empty title={ghost ? "Neither plan scores" : "This plan scores nothing"} />;
  const total: Row = {
    label: "Total",
    scores: [main.flight.score, ghost?.flight.score ?? 0],
    steps: [],
    skipped: [],
    stretches: ghost ? rows.flatMap(({ stretches }) => stretches) : [],
  };
  const hasSkips = (side: number): boolean => rows.some(({ skipped }) => skipped[side]);
  return (
    <Card title="Laps">
      <Table
        label="Laps table"
        rows={[...rows, total]}
        getKey={({ label }) => label}
        isCurrent={({ start }) => start !== undefined && start === current}
        onPick={({ start }) => start !== undefined && seek(start)}
        columns={[
          {
            header: "Lap",
            isText: true,
            cell: ({ label, start }) => (start === undefined ? label : <SeekLink time={start}>{label}</SeekLink>),
          },
          { header: "Score", cell: ({ scores }) => scores[0] },
          !!ghost && { header: "Ghost's score", cell: ({ scores }) => scores[1] },
          hasSkips(0) && { header: "Skipped", isText: true, isMinor: true, cell: ({ skipped }) => skipped[0] },
          !!ghost &&
            hasSkips(1) && { header: "Ghost skipped", isText: true, isMinor: true, cell: ({ skipped }) => skipped[1] },
          { header: "Steps", isMinor: true, cell: ({ steps }) => steps[0]?.toFixed(2) ?? NONE },
          !!ghost && { header: "Ghost's steps", isMinor: true, cell: ({ steps }) => steps[1]?.toFixed(2) ?? NONE },
          {
            header: "Steps lost",
            help: `how much longer the lap took than ${ghost ? "the ghost's" : "the lap with the fewest steps a point"}.`,
            cell: ({ stretches }) => (stretches.length > 0 ? <Loss steps={sumLosses(stretches)} /> : NONE),
          },
          {
            header: "Largest loss",
            help: "the steps lost since the last target at which the two were compared.",
            isText: true,
            cell: (row) => <LargestLoss {...row} isTotal={row === total} />,
          },
        ]}
      />
    </Card>
  );
});

function Loss({ steps }: { steps: number }): ReactNode {
  const tone = steps > NOTABLE_LOSS ? "text-bad" : steps < -NOTABLE_LOSS ? "text-good" : "";
  return <span className={tone}>{signed(steps, 2)}</span>;
}

function LargestLoss({ stretches, isTotal }: Row & { isTotal: boolean }): ReactNode {
  const worst = findLargestLoss(stretches);
  if (!worst) return NONE;
  return (
    <SeekLink time={worst.start}>
      {worst.lost.toFixed(2)} at target {worst.target + 1}
      {isTotal && ` of lap ${worst.lap}`}
    </SeekLink>
  );
}
