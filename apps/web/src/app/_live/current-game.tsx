import { formatCount } from "@slalom/runtime";
import { parseGame, parsePoint } from "@slalom/sim";
import { type ReactNode, useMemo } from "react";
import { Field } from "~/components/field/field";
import { Targets } from "~/components/field/targets";
import { Track } from "~/components/field/track";
import { useView } from "~/components/field/use-view";
import { Card } from "~/components/layout";
import { GameLink } from "~/components/link";
import { SubmissionsTable } from "~/components/submissions-table";
import type { Contest } from "~/lib/api";
import { fly } from "~/lib/flight";
import { ordinal } from "~/lib/format";
import { useNow } from "~/lib/use-now";
import { findMoment, type LiveGame } from "./running-game";

/** The latest game: its targets, the plan that counts, and what we have sent. */
export function CurrentGame({ contest, live }: { contest: Contest; live: NonNullable<LiveGame> }): ReactNode {
  const { gameId, targets, isRevealed, isRanked, ownOptional, plan, submissions, result } = live;
  const control = useView();
  // Until the reveal, the only optional target that we know of is our own.
  const game = useMemo(
    () => targets && parseGame(isRevealed || !ownOptional ? targets : { ...targets, optional: [ownOptional] }),
    [targets, isRevealed, ownOptional],
  );
  const { isOverdue } = findMoment(contest, live, useNow(1000));
  const flight = useMemo(() => game && plan && fly(game, plan), [game, plan]);
  if (!game) return null;

  const soFar = flight ? `the plan that counts so far scores ${flight.score}` : "the server has no plan of ours yet";
  const ended = result ? `we scored ${result.score} and came ${ordinal(result.rank)}` : "we missed it";
  const state = isRanked ? ended : isOverdue ? "its result is not stored" : soFar;
  const optional = isRevealed
    ? `It has ${formatCount(game.optional.length, "optional target")}${ownOptional ? ", and one is ours" : ""}.`
    : "Its optional targets are not known yet.";
  const link = <GameLink gameId={gameId}>Open its replay</GameLink>;
  return (
    <Card title={`Game ${gameId}: ${state}`} hint={optional} actions={link}>
      <Field control={control} label="The targets and our plan">
        {flight && <Track flight={flight} />}
        <Targets game={game} control={control} own={ownOptional ? parsePoint(ownOptional) : undefined} />
      </Field>
      {submissions.length > 0 && <SubmissionsTable submissions={submissions} />}
    </Card>
  );
}
