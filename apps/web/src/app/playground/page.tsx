"use client";

import { BOUND, formatGame, isLegalPlan, PLAN_LENGTH } from "@slalom/sim";
import { FAMILY_NAMES } from "@slalom/solver/names";
import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useMemo } from "react";
import { Notice } from "~/components/badge";
import { Button, Select, WholeNumber } from "~/components/controls";
import type { MoveTarget } from "~/components/field/targets";
import { Card, PageTitle, Row } from "~/components/layout";
import { Downloads } from "~/components/replay/downloads";
import { RaceView } from "~/components/replay/race-view";
import { Empty, Loading } from "~/components/states";
import { Words } from "~/components/words";
import { useTRPC } from "~/lib/api";
import { RIVAL, US } from "~/lib/colours";
import { fly } from "~/lib/flight";
import { formatTargets } from "./address";
import { Paste } from "./paste";
import { PlannerCard } from "./planner-card";
import { listRuleBreaks } from "./rule-breaks";
import { PASTED, type Playground, usePlayground } from "./use-playground";

const EDGE = BOUND - 0.001;
const keepInField = (value: number): number => Number(Math.min(EDGE, Math.max(-EDGE, value)).toFixed(4));

export default function PlaygroundPage(): ReactNode {
  const playground = usePlayground();
  const { game, problem, source, plans, storedPlan, change, undo, showPlan } = playground;
  const readPlan = useMutation(
    useTRPC().playground.readPlan.mutationOptions({ onSuccess: (angles) => showPlan({ name: PASTED, angles }) }),
  );
  const racers = useMemo(
    () =>
      [...plans, { name: "the stored plan", angles: storedPlan }]
        .flatMap(({ name, angles }) => (game && angles ? [{ name, flight: fly(game, angles) }] : []))
        .map((racer, i) => ({ ...racer, colour: i === 0 ? US : RIVAL })),
    [game, plans, storedPlan],
  );
  const [main] = racers;
  const pasted = racers.find(({ name }) => name === PASTED);
  const ruleBreaks = game ? listRuleBreaks(game) : [];
  const onMove: MoveTarget | undefined =
    game &&
    ((kind, index, { x, y }, gesture) => {
      const moved = game[kind].with(index, { x: keepInField(x), y: keepInField(y) });
      change({ targets: formatTargets({ ...game, [kind]: moved }), plans, gesture });
    });

  return (
    <>
      <PageTitle
        title="Playground"
        hint="Try planners on any game. Nothing here is stored, and runs give way to the bot."
        actions={
          <Button disabled={!undo} onClick={undo}>
            Undo
          </Button>
        }
      />
      <RaceView
        {...{ game, racers, onMove }}
        title={main ? <Words text={`Score ${main.flight.score}: ${main.name}`} /> : "No plan yet"}
        hint="Drag a target, or move it with the arrow keys. The plans stay, and are scored again."
        instead={problem ? <Empty title={problem} /> : <Loading />}
        overCharts={
          <>
            <GameCard {...playground} />
            {game && <PlannerCard key={formatTargets(game)} {...playground} game={game} />}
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
                read={readPlan}
              />
              {pasted && !isLegalPlan(pasted.flight.plan) && (
                <Notice tone="warn">
                  The server would refuse it: a plan has {PLAN_LENGTH} angles, strictly within ±{BOUND}.
                </Notice>
              )}
            </Card>
            {game && (
              <Downloads
                name="game"
                prefix="Plan:"
                targets={formatGame(game)}
                fields={{ seed: source.seed }}
                racers={racers}
              />
            )}
          </>
        }
      />
    </>
  );
}

function GameCard({ source: { targets, game, family, seed }, plans, change }: Playground): ReactNode {
  const readGame = useMutation(
    useTRPC().playground.readGame.mutationOptions({
      onSuccess: (read) =>
        change({
          ...{ targets: formatTargets(read.game), game: null, seed: read.seed ?? seed },
          plans: plans.filter(({ name }) => name === PASTED),
        }),
    }),
  );
  const isGenerated = targets === null && game === null;
  const anew = { targets: null, game: null, plans: [] };
  return (
    <Card title="Game" hint={!isGenerated && "This game is not a generated one, so the seed is only the planner's."}>
      <Row>
        <Select
          label="Family"
          value={family}
          options={FAMILY_NAMES}
          onChange={(to) => change({ ...anew, family: to })}
        />
        <WholeNumber
          label="Seed"
          value={seed}
          onChange={(to) => to !== null && change({ seed: to, plans: isGenerated ? [] : plans })}
        />
        <Button onClick={() => change({ ...anew, seed: seed + 1 })}>Generate another</Button>
        <WholeNumber label="Reopen game" value={game} onChange={(to) => change({ ...anew, game: to })} />
      </Row>
      <Paste
        label="A game to load"
        placeholder="A state or result response, or the organisers' plain text"
        action="Load it"
        read={readGame}
      />
    </Card>
  );
}
