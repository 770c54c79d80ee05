import { parseGame, type WireGame } from "@slalom/sim";
import { useQueryState } from "nuqs";
import { type ComponentProps, type ReactNode, useMemo } from "react";
import { INK, RIVAL, US } from "~/lib/colours";
import { type Angles, fly } from "~/lib/flight";
import { compareFlights } from "~/lib/laps";
import { Select } from "../controls";
import { Card, Columns, Stack } from "../layout";
import { Downloads } from "./downloads";
import { LapTable } from "./lap-table";
import { focusReplay, PlaybackProvider } from "./playback";
import { Replay } from "./replay";
import { Telemetry } from "./telemetry";

interface RaceViewProps extends Omit<ComponentProps<typeof Replay>, "race"> {
  readonly targets: WireGame | null | undefined;
  /** Where there are no targets, this takes the replay's place. The other cards keep theirs, and what was typed in them. */
  readonly instead?: ReactNode;
  /** Of those that have a plan, the first is replayed, and any other can be its ghost. */
  readonly players: readonly { player: string; plan?: Angles | null; colour?: string }[];
  readonly file: ComponentProps<typeof Downloads>["file"];
  readonly hint?: ReactNode;
  /** Further cards. The children go under the charts. */
  readonly underReplay?: ReactNode;
  readonly overCharts?: ReactNode;
  readonly children?: ReactNode;
}

/** The one view of a game: a replay with its charts and laps, all on one cursor, and its files. */
export function RaceView({ targets, players, file, own, onMove, hint, ...cards }: RaceViewProps): ReactNode {
  const [ghostName, setGhostName] = useQueryState("ghost");
  const plans = players.flatMap(({ plan, ...each }) => (plan ? [{ ...each, plan }] : []));
  const [first, ...others] = plans;
  const second = ghostName === "" ? undefined : (others.find(({ player }) => player === ghostName) ?? others[0]);
  const { colour = US } = first ?? {};
  const ghostColour = second?.colour === colour ? INK : (second?.colour ?? RIVAL);
  // A page makes its list of players anew each time, but not their plans.
  const race = useMemo(() => {
    if (!targets) return undefined;
    const game = parseGame(targets);
    const racers = [first, second].flatMap((each, i) =>
      each ? [{ ...fly(game, each.plan), name: each.player, colour: i === 0 ? colour : ghostColour }] : [],
    );
    const laps = racers[0] ? compareFlights(racers[0], racers[1]) : [];
    const length = Math.max(0, ...racers.map(({ plan }) => plan.length));
    return { game, racers, length, laps, stretches: laps.flatMap((lap) => lap.stretches) };
  }, [targets, first?.player, first?.plan, colour, second?.player, second?.plan, ghostColour]);

  const main = race?.racers[0];
  const title = main ? `Score ${main.score}: ${main.name}` : onMove ? "No plan yet" : "There is no plan to replay";
  const ghostPicker = others.length > 0 && (
    <Select
      label="Ghost"
      value={second?.player ?? ""}
      options={["", ...others.map(({ player }) => player)]}
      getLabel={(name) => name || "none"}
      onChange={setGhostName}
    />
  );
  return (
    <PlaybackProvider length={race?.length ?? 0}>
      <Columns>
        {/* In one column, the charts and the laps follow the replay directly. */}
        <div className="grid min-w-0 grid-cols-1 gap-4 max-lg:contents">
          {race ? (
            <Card title={title} hint={hint} actions={ghostPicker}>
              <Replay {...{ race, own, onMove }} />
            </Card>
          ) : (
            cards.instead
          )}
          <div className="grid min-w-0 grid-cols-1 gap-4 empty:hidden max-lg:order-last">
            {cards.underReplay}
            {targets && <Downloads {...{ targets, plans, file }} />}
          </div>
        </div>
        <Stack>
          {cards.overCharts}
          {race && main && (
            // biome-ignore lint/a11y: this is no control. Whatever moves the replay from here also hands it the keys.
            <div className="contents" onClick={focusReplay}>
              <Telemetry {...race} />
              <LapTable {...race} />
            </div>
          )}
          {cards.children}
        </Stack>
      </Columns>
    </PlaybackProvider>
  );
}
