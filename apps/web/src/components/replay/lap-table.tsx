import { type Lap, nameOfTarget, skippedIn } from "@slalom/sim";
import { memo, type ReactNode } from "react";
import { signed } from "~/lib/format";
import { findLargestLoss, NOTABLE_LOSS, roundTime, type Stretch, sumLosses } from "~/lib/laps";
import { Card } from "../layout";
import { Table } from "../table";
import { SeekLink, usePlayback, useSeek } from "./playback";
import type { Race } from "./race";

/** The lap that the replay is in is marked, and clicking a lap seeks the replay. */
export function LapTable(race: Race): ReactNode {
  const { time } = usePlayback();
  return <Laps {...race} current={race.racers[0]?.laps.findLast(({ start }) => start <= time)?.start} />;
}

/** Each list has the flight's entry and the ghost's. */
interface Row {
  readonly label: string;
  readonly start?: number;
  readonly steps?: string;
  readonly scores: readonly number[];
  readonly skipped?: readonly string[];
  readonly stretches: readonly Stretch[];
}

const Laps = memo(function Laps({ game, racers, laps, stretches, current }: Race & { current?: number }): ReactNode {
  const seek = useSeek();
  const hasGhost = racers.length > 1;
  const listSkipped = (lap: Lap | undefined): string =>
    (lap?.end ? skippedIn(game, lap) : []).map((index) => nameOfTarget("optional", index)).join(" ");
  // Two laps are timed to the last required target that both reach.
  const rows = laps.map(({ lap, other, stretches }, i): Row => {
    const last = stretches.at(-1);
    const isCut = last && last.target < game.required.length - 1;
    return {
      label: `Lap ${i + 1}${isCut ? `, timed to target ${last.target + 1}` : lap?.end === null ? ", unfinished" : ""}`,
      start: lap?.start,
      steps: lap && (roundTime(last?.end ?? lap.visits.at(-1)?.time ?? 0) - roundTime(lap.start)).toFixed(2),
      scores: [lap, other].map((each) => each?.visits.length ?? 0),
      skipped: [lap, other].map(listSkipped),
      stretches,
    };
  });
  const total: Row = { label: "Total", scores: racers.map(({ score }) => score), stretches: hasGhost ? stretches : [] };
  const hasSkips = (side: number): boolean => side < racers.length && rows.some(({ skipped }) => skipped?.[side]);
  return (
    <Card title="Laps">
      <Table
        label="Laps table"
        empty={hasGhost ? "Neither plan scores" : "This plan scores nothing"}
        rows={rows.length > 0 ? [...rows, total] : []}
        isCurrent={({ start }) => start !== undefined && start === current}
        onPick={({ start }) => start !== undefined && seek(start)}
        columns={[
          {
            header: "Lap",
            isText: true,
            cell: ({ label, start }) => (start === undefined ? label : <SeekLink time={start}>{label}</SeekLink>),
          },
          { header: "Score", cell: ({ scores }) => scores[0] },
          hasGhost && { header: "Ghost's score", cell: ({ scores }) => scores[1] },
          hasSkips(0) && { header: "Skipped", isText: true, isMinor: true, cell: ({ skipped }) => skipped?.[0] },
          hasSkips(1) && { header: "Ghost skipped", isText: true, isMinor: true, cell: ({ skipped }) => skipped?.[1] },
          { header: "Steps", isMinor: true, cell: ({ steps }) => steps ?? null },
          {
            header: "Steps lost",
            help: `how much longer the lap took than ${hasGhost ? "the ghost's" : "the lap with the fewest steps a point"}.`,
            cell: (row) => (row.stretches.length > 0 ? showLoss(sumLosses(row.stretches)) : null),
          },
          {
            header: "Largest loss",
            help: "the steps lost since the last target at which the two were compared.",
            isText: true,
            cell: (row) => showLargestLoss(findLargestLoss(row.stretches), row === total),
          },
        ]}
      />
    </Card>
  );
});

function showLoss(steps: number): ReactNode {
  const tone = steps > NOTABLE_LOSS ? "text-bad" : steps < -NOTABLE_LOSS ? "text-good" : "";
  return <span className={tone}>{signed(steps, 2)}</span>;
}

function showLargestLoss(worst: Stretch | undefined, namesLap: boolean): ReactNode {
  if (!worst) return null;
  const place = `target ${worst.target + 1}${namesLap ? ` of lap ${worst.lap}` : ""}`;
  return <SeekLink time={worst.start}>{`${worst.lost.toFixed(2)} at ${place}`}</SeekLink>;
}
