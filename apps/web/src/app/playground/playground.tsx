"use client";

import { BOUND, formatGame, type Game, isLegalPlan, PLAN_LENGTH, parseGame } from "@slalom/sim";
import { FAMILY_NAMES } from "@slalom/solver/names";
import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useMemo, useState } from "react";
import { Notice } from "~/components/badge";
import { Select, WholeNumber } from "~/components/controls";
import { Field } from "~/components/field/field";
import { type MoveTarget, Targets } from "~/components/field/targets";
import { Track } from "~/components/field/track";
import { useView } from "~/components/field/use-view";
import { Card, Columns, PageTitle, Row, Stack } from "~/components/layout";
import { LapTable } from "~/components/replay/lap-table";
import { Replay } from "~/components/replay/replay";
import { ScoreByStep } from "~/components/replay/score-by-step";
import { Loading } from "~/components/states";
import { useTRPC } from "~/lib/api";
import { RIVAL, US } from "~/lib/colours";
import { downloadJson } from "~/lib/download";
import { type Flight, fly } from "~/lib/flight";
import { Paste } from "./paste";
import { PlannerCard } from "./planner-card";
import { listRuleBreaks } from "./rule-breaks";
import { type GameSource, useGame } from "./use-game";

const EDGE = BOUND - 0.001;

export function PlaygroundPage(): ReactNode {
  const origin = useGame();
  const { game, storedPlan, problem, source, setSource } = origin;
  const gameKey = JSON.stringify(game);
  // A plan belongs to the game that it was made for, and goes when that changes.
  const [held, setHeld] = useState<{ gameKey: string; angles: readonly (string | number)[] }>();
  const flight = useMemo(
    () => (game && held?.gameKey === gameKey ? fly(game, held.angles) : undefined),
    [game, held, gameKey],
  );
  const stored = useMemo(
    () => game && storedPlan && { name: "the stored plan", colour: RIVAL, flight: fly(game, storedPlan) },
    [game, storedPlan],
  );
  const [main, ghost] = flight ? [{ name: "this plan", colour: US, flight }, stored] : [stored];
  const onPlan = (angles: readonly (string | number)[]): void => setHeld({ gameKey, angles });
  const readPlan = useMutation(useTRPC().playground.readPlan.mutationOptions({ onSuccess: onPlan }));

  return (
    <>
      <PageTitle
        title="Playground"
        hint="Try planners on any game. Nothing here is stored, and runs give way to the bot."
      />
      <Columns>
        <Stack>
          {game ? (
            <Board game={game} flight={flight} onChange={(targets) => setSource({ targets })} />
          ) : problem ? (
            <Notice tone="bad">{problem}</Notice>
          ) : (
            <Loading />
          )}
        </Stack>
        <Stack>
          <GameCard {...origin} />
          {game && <PlannerCard game={game} gameKey={gameKey} seed={source.seed} onPlan={onPlan} />}
          {game && (
            <Card title="Your own plan">
              <Paste
                label="A plan to score"
                placeholder="A JSON array, or one angle a line"
                action="Score it"
                error={readPlan.error?.message}
                onSubmit={readPlan.mutate}
              />
              {flight && !isLegalPlan(flight.plan) && (
                <Notice tone="warn">
                  The server would refuse it: a plan has {PLAN_LENGTH} angles, strictly within ±{BOUND}.
                </Notice>
              )}
            </Card>
          )}
        </Stack>
      </Columns>
      {game && main && (
        <Columns>
          <Card title="Replay">
            <Replay {...{ game, main, ghost }} />
          </Card>
          <Stack>
            <ScoreByStep {...{ game, main, ghost }} />
            <LapTable {...{ game, main, ghost }} />
          </Stack>
        </Columns>
      )}
    </>
  );
}

function Board({
  game,
  flight,
  onChange,
}: {
  game: Game;
  flight: Flight | undefined;
  onChange: (game: Game) => void;
}): ReactNode {
  const [control, ruleBreaks] = [useView(), listRuleBreaks(game)];
  const inField = (value: number): number => Number(Math.min(EDGE, Math.max(-EDGE, value)).toFixed(4));
  const onMove: MoveTarget = (kind, index, { x, y }) =>
    onChange({ ...game, [kind]: game[kind].with(index, { x: inField(x), y: inField(y) }) });
  return (
    <Card
      title={flight ? `Score ${flight.score}` : "No plan yet"}
      hint="Drag a target, or move it with the arrow keys."
      actions={
        <>
          <button type="button" className="button" onClick={() => downloadJson("game.json", formatGame(game))}>
            Download the game
          </button>
          <button
            type="button"
            className="button"
            disabled={!flight}
            onClick={() => downloadJson("plan.json", flight?.plan.map(String))}
          >
            Download the plan
          </button>
        </>
      }
    >
      <Field control={control} label="The targets and the plan">
        {flight && <Track flight={flight} />}
        <Targets game={game} control={control} onMove={onMove} />
      </Field>
      {ruleBreaks.length > 0 && (
        <Notice tone="warn">The contest would not allow this game: {ruleBreaks.join("; ")}.</Notice>
      )}
    </Card>
  );
}

function GameCard({ source, setSource }: GameSource): ReactNode {
  const readGame = useMutation(
    useTRPC().playground.readGame.mutationOptions({
      onSuccess: (game) => setSource({ targets: parseGame(game), game: null }),
    }),
  );
  const generated = { targets: null, game: null };
  return (
    <Card title="Game">
      <Row>
        <Select
          label="Family"
          value={source.family}
          options={FAMILY_NAMES}
          onChange={(family) => setSource({ ...generated, family })}
        />
        <WholeNumber
          label="Seed"
          value={source.seed}
          onChange={(seed) => setSource({ ...generated, seed: seed ?? 0 })}
        />
        <button type="button" className="button" onClick={() => setSource({ ...generated, seed: source.seed + 1 })}>
          Generate another
        </button>
        <WholeNumber label="Reopen game" value={source.game} onChange={(game) => setSource({ targets: null, game })} />
      </Row>
      <Paste
        label="A game to load"
        placeholder="A state or result response, or the organisers' plain text"
        action="Load it"
        error={readGame.error?.message}
        onSubmit={readGame.mutate}
      />
    </Card>
  );
}
