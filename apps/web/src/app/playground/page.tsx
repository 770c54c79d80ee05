"use client";

import { BOUND, isLegalPlan, PLAN_LENGTH, parseGame } from "@slalom/sim";
import { FAMILY_NAMES } from "@slalom/solver/names";
import { useQueryStates } from "nuqs";
import { type ReactNode, useState } from "react";
import { Notice } from "~/components/badge";
import { Button, Select, WholeNumber } from "~/components/controls";
import type { MoveTarget } from "~/components/field/targets";
import { Card, PageTitle, Row } from "~/components/layout";
import { RaceView } from "~/components/replay/race-view";
import { Empty, Loading } from "~/components/states";
import { client } from "~/lib/api";
import type { Angles } from "~/lib/flight";
import { formatTargets } from "./address";
import { Paste } from "./paste";
import { PlannerCard } from "./planner-card";
import { listRuleBreaks } from "./rule-breaks";
import { SOURCE, type Source, useGame } from "./use-game";

const PASTED = "your plan";
const EDGE = BOUND - 0.001;
const keepInField = (value: number): number => Number(Math.min(EDGE, Math.max(-EDGE, value)).toFixed(4));

/** The one that was last pasted or asked for comes first. A planner has no plan until it has found one. */
type Plans = readonly { player: string; plan?: Angles }[];

/** Changes in a row with the same gesture, such as the moves of one drag, are undone together. */
type Change = Partial<Source> & { plans: Plans; gesture?: number };

export default function PlaygroundPage(): ReactNode {
  const [source, setSource] = useQueryStates(SOURCE);
  const [plans, setPlans] = useState<Plans>([]);
  const [history, setHistory] = useState<readonly Change[]>([]);
  const { targets, problem, plan: storedPlan } = useGame(source);
  const { seed } = source;
  const last = history.at(-1);
  const apply = ({ plans: kept, gesture, ...to }: Change, earlier: readonly Change[]): void => {
    setHistory(earlier);
    setPlans(kept);
    void setSource(to);
  };
  const change = ({ gesture, ...to }: Change): void =>
    apply(to, gesture && gesture === last?.gesture ? history : [...history, { ...source, plans, gesture }]);
  const putFirst = (player: string): void =>
    setPlans((all) => [
      all.find((each) => each.player === player) ?? { player },
      ...all.filter((each) => each.player !== player),
    ]);
  // A plan changes where it stands, so that a running planner never takes the place of a pasted plan.
  const setPlan = (player: string, plan: Angles): void =>
    setPlans((all) => all.map((each) => (each.player === player ? { player, plan } : each)));

  const game = targets && parseGame(targets);
  const ruleBreaks = game ? listRuleBreaks(game) : [];
  const pasted = plans.find(({ player }) => player === PASTED);
  const move: MoveTarget = (kind, index, { x, y }, gesture) => {
    if (!game) return;
    const moved = game[kind].with(index, { x: keepInField(x), y: keepInField(y) });
    change({ targets: formatTargets({ ...game, [kind]: moved }), plans, gesture });
  };
  const readPlan = async (text: string): Promise<void> => {
    const plan = await client.playground.readPlan.mutate(text);
    putFirst(PASTED);
    setPlan(PASTED, plan);
  };
  const readGame = async (text: string): Promise<void> => {
    const read = await client.playground.readGame.mutate(text);
    change({ targets: formatTargets(read.game), game: null, seed: read.seed ?? seed, plans: pasted ? [pasted] : [] });
  };

  return (
    <>
      <PageTitle
        title="Playground"
        hint="Try planners on any game. Nothing here is stored, and runs give way to the bot."
        actions={
          <Button disabled={!last} onClick={() => last && apply(last, history.slice(0, -1))}>
            Undo
          </Button>
        }
      />
      <RaceView
        targets={targets}
        players={[...plans, { player: "the stored plan", plan: storedPlan }]}
        file={{ name: "game", seed }}
        onMove={move}
        hint="Drag a target, or move it with the arrow keys. The plans stay, and are scored again."
        instead={problem ? <Empty title={problem} /> : <Loading />}
        overCharts={
          <>
            <GameCard {...{ ...source, plans, change, readGame }} />
            {game && <PlannerCard key={formatTargets(game)} {...{ game, seed }} onStart={putFirst} onPlan={setPlan} />}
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
                form="A JSON array, or one angle a line"
                action="Score it"
                read={readPlan}
              />
              {pasted?.plan && !isLegalPlan(pasted.plan.map(Number)) && (
                <Notice tone="warn">
                  The server would refuse it: a plan has {PLAN_LENGTH} angles, strictly within ±{BOUND}.
                </Notice>
              )}
            </Card>
          </>
        }
      />
    </>
  );
}

interface GameCardProps extends Source {
  readonly plans: Plans;
  readonly change: (change: Change) => void;
  readonly readGame: (text: string) => Promise<void>;
}

function GameCard({ targets, game, family, seed, plans, change, readGame }: GameCardProps): ReactNode {
  const isGenerated = targets === null && game === null;
  const open = (to: Partial<Source>): void => change({ targets: null, game: null, plans: [], ...to });
  return (
    <Card title="Game" hint={!isGenerated && "This game is not a generated one, so the seed is only the planner's."}>
      <Row>
        <Select label="Family" value={family} options={FAMILY_NAMES} onChange={(to) => open({ family: to })} />
        <WholeNumber
          label="Seed"
          value={seed}
          onChange={(to) => to !== null && change({ seed: to, plans: isGenerated ? [] : plans })}
        />
        <Button onClick={() => open({ seed: seed + 1 })}>Generate another</Button>
        <WholeNumber label="Reopen game" value={game} onChange={(to) => open({ game: to })} />
      </Row>
      <Paste label="A game to load" form="A state or result response, or plain text" action="Load it" read={readGame} />
    </Card>
  );
}
