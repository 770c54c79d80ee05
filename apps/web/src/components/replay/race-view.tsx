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
        {/* In one column, the charts and the laps follow the replay directly. */}
        <div className="grid min-w-0 grid-cols-1 gap-4 max-lg:contents">
          <Card {...{ title, hint, actions }}>
            <Replay {...replay} />
          </Card>
          {underReplay && <div className="grid min-w-0 grid-cols-1 gap-4 max-lg:order-last">{underReplay}</div>}
        </div>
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
