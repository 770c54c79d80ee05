import type { ReactNode } from "react";
import { Card, Columns, Stack } from "../layout";
import { LapTable } from "./lap-table";
import { PlaybackProvider } from "./playback";
import { Replay, type ReplayProps } from "./replay";
import { Telemetry } from "./telemetry";

interface RaceViewProps extends ReplayProps {
  readonly title?: string;
  readonly hint?: string;
  readonly actions?: ReactNode;
  /** Further cards: under the replay, and over and under the charts and laps. */
  readonly underReplay?: ReactNode;
  readonly overCharts?: ReactNode;
  readonly underCharts?: ReactNode;
}

/** A replay with its charts and laps, all on one cursor. */
export function RaceView({
  title = "Replay",
  hint,
  actions,
  underReplay,
  overCharts,
  underCharts,
  ...replay
}: RaceViewProps): ReactNode {
  const { game, main, ghost } = replay;
  return (
    <PlaybackProvider length={main?.flight.plan.length ?? 0}>
      <Columns>
        <Stack>
          <Card {...{ title, hint, actions }}>
            <Replay {...replay} />
          </Card>
          {underReplay}
        </Stack>
        <Stack>
          {overCharts}
          {main && <Telemetry {...{ game, main, ghost }} />}
          {main && <LapTable {...{ game, main, ghost }} />}
          {underCharts}
        </Stack>
      </Columns>
    </PlaybackProvider>
  );
}
