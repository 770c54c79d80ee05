import { type Game, parseGame, parsePoint } from "@slalom/sim";
import { type ReactNode, useMemo } from "react";
import type { Outputs } from "~/lib/api";
import { type Flight, fly } from "~/lib/flight";
import { Field } from "./field/field";
import { Targets } from "./field/targets";
import { Track } from "./field/track";
import { useView } from "./field/use-view";

export type LiveGame = NonNullable<Outputs["live"]["game"]>;

/** Until the reveal, the only optional target that we know of is our own. */
export function useLiveFlight({ targets, isRevealed, ownOptional, plan }: LiveGame): { game?: Game; flight?: Flight } {
  return useMemo(() => {
    if (!targets) return {};
    const game = parseGame(isRevealed || !ownOptional ? targets : { ...targets, optional: [ownOptional] });
    return { game, flight: plan ? fly(game, plan) : undefined };
  }, [targets, isRevealed, ownOptional, plan]);
}

export function LiveField({ live }: { live: LiveGame }): ReactNode {
  const [control, { game, flight }] = [useView(), useLiveFlight(live)];
  return (
    <Field control={control} label="The targets and our best trajectory">
      {flight && <Track flight={flight} />}
      {game && (
        <Targets game={game} control={control} own={live.ownOptional ? parsePoint(live.ownOptional) : undefined} />
      )}
    </Field>
  );
}
