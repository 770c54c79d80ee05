import { useQueryState } from "nuqs";
import { type ReactNode, useMemo } from "react";
import { keepApart } from "~/lib/colours";
import { Select } from "../controls";
import { Card, Columns, Stack } from "../layout";
import { LapTable } from "./lap-table";
import { focusReplay, PlaybackProvider } from "./playback";
import type { Racer } from "./race";
import { Replay, type ReplayProps } from "./replay";
import { Telemetry } from "./telemetry";

interface RaceViewProps extends Omit<ReplayProps, "main" | "ghost"> {
  /** Where there is no game, this takes the replay's place. The other cards keep theirs, and what was typed in them. */
  readonly instead?: ReactNode;
  /** The first is replayed, and any other can be its ghost. With none, the field shows the targets alone. */
  readonly racers: readonly Racer[];
  readonly title?: ReactNode;
  readonly hint?: ReactNode;
  /** Further cards. */
  readonly underReplay?: ReactNode;
  readonly overCharts?: ReactNode;
  readonly underCharts?: ReactNode;
}

/** A replay with its charts and laps, all on one cursor. */
export function RaceView({ game, racers, own, onMove, title, hint, ...cards }: RaceViewProps): ReactNode {
  const [ghostName, setGhostName] = useQueryState("ghost");
  const [main, ...others] = racers;
  const rival = ghostName === "" ? undefined : (others.find(({ name }) => name === ghostName) ?? others[0]);
  const ghost = useMemo(
    () => main && rival && { ...rival, colour: keepApart(rival.colour, main.colour) },
    [main, rival],
  );
  const ghostPicker = others.length > 0 && (
    <Select
      label="Ghost"
      value={ghost?.name ?? ""}
      options={["", ...others.map(({ name }) => name)]}
      getLabel={(name) => name || "none"}
      onChange={setGhostName}
    />
  );
  return (
    <PlaybackProvider length={Math.max(main?.flight.plan.length ?? 0, ghost?.flight.plan.length ?? 0)}>
      <Columns>
        {/* In one column, the charts and the laps follow the replay directly. */}
        <div className="grid min-w-0 grid-cols-1 gap-4 max-lg:contents">
          {game ? (
            <Card title={title ?? (main ? "Replay" : "There is no plan to replay")} hint={hint} actions={ghostPicker}>
              <Replay {...{ game, main, ghost, own, onMove }} />
            </Card>
          ) : (
            cards.instead
          )}
          <div className="grid min-w-0 grid-cols-1 gap-4 empty:hidden max-lg:order-last">{cards.underReplay}</div>
        </div>
        <Stack>
          {cards.overCharts}
          {game && main && (
            // biome-ignore lint/a11y: this is no control. Whatever moves the replay from here also hands it the keys.
            <div className="contents" onClick={focusReplay}>
              <Telemetry {...{ game, main, ghost }} />
              <LapTable {...{ game, main, ghost }} />
            </div>
          )}
          {cards.underCharts}
        </Stack>
      </Columns>
    </PlaybackProvider>
  );
}
