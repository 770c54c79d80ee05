"use client";

import { BOUND, formatGame, isLegalPlan, PLAN_LENGTH, parseGame } from "@slalom/sim";
import { FAMILY_NAMES } from "@slalom/solver/names";
import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useMemo, useState } from "react";
import { Notice } from "~/components/badge";
import { Button, Select, WholeNumber } from "~/components/controls";
import type { MoveTarget } from "~/components/field/targets";
import { Card, Columns, PageTitle, Row } from "~/components/layout";
import { RaceView } from "~/components/replay/race-view";
import { Loading } from "~/components/states";
import { useTRPC } from "~/lib/api";
import { RIVAL, US } from "~/lib/colours";
import { downloadJson } from "~/lib/download";
import { fly } from "~/lib/flight";
import { Paste } from "./paste";
import { PlannerCard } from "./planner-card";
import { listRuleBreaks } from "./rule-breaks";
import { type GameSource, useGame } from "./use-game";

const EDGE = BOUND - 0.001;
const keepInField = (value: number): number => Number(Math.min(EDGE, Math.max(-EDGE, value)).toFixed(4));

export default function PlaygroundPage(): ReactNode {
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

  const settings = (
    <>
      <GameCard {...origin} />
      {game && <PlannerCard game={game} gameKey={gameKey} seed={source.seed} onPlan={onPlan} />}
    </>
  );
  const title = (
    <PageTitle
      title="Playground"
      hint="Try planners on any game. Nothing here is stored, and runs give way to the bot."
    />
  );
  if (!game) {
    return (
      <>
        {title}
        <Columns>
          {problem ? <Notice tone="bad">{problem}</Notice> : <Loading />}
          {settings}
        </Columns>
      </>
    );
  }

  const ruleBreaks = listRuleBreaks(game);
  const onMove: MoveTarget = (kind, index, { x, y }) =>
    setSource({ targets: { ...game, [kind]: game[kind].with(index, { x: keepInField(x), y: keepInField(y) }) } });
  return (
    <>
      {title}
      <RaceView
        {...{ game, main, ghost, onMove }}
        title={
          flight ? `Score ${flight.score}` : stored ? `The stored plan scores ${stored.flight.score}` : "No plan yet"
        }
        hint="Drag a target, or move it with the arrow keys."
        actions={
          <>
            <Button onClick={() => downloadJson("game.json", formatGame(game))}>Download the game</Button>
            <Button disabled={!flight} onClick={() => downloadJson("plan.json", flight?.plan.map(String))}>
              Download the plan
            </Button>
          </>
        }
        underReplay={
          <>
            {ruleBreaks.length > 0 && (
              <Notice tone="warn">The contest would not allow this game: {ruleBreaks.join("; ")}.</Notice>
            )}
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
          </>
        }
        overCharts={settings}
      />
    </>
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
        <Button onClick={() => setSource({ ...generated, seed: source.seed + 1 })}>Generate another</Button>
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
