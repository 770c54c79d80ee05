import { MAX_PLAYGROUND_SECONDS } from "@slalom/api/limits";
import { formatGame, type Game } from "@slalom/sim";
import { DEFAULT_PLANNER, PLANNER_NAMES } from "@slalom/solver/names";
import { parseAsNumberLiteral, parseAsStringLiteral, useQueryStates } from "nuqs";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { Line } from "recharts";
import { Chart, OUR_LINE } from "~/components/chart/chart";
import { Button, Select } from "~/components/controls";
import { Card, Row } from "~/components/layout";
import { Problem } from "~/components/states";
import { TeamOnly } from "~/components/team-only";
import { useTRPCClient } from "~/lib/api";
import { US } from "~/lib/colours";
import type { Playground } from "./use-playground";

const BUDGETS = [0.25, 1, 2, 4, MAX_PLAYGROUND_SECONDS] as const;
const CHOICE = {
  planner: parseAsStringLiteral(PLANNER_NAMES).withDefault(DEFAULT_PLANNER),
  seconds: parseAsNumberLiteral(BUDGETS).withDefault(2),
};
const STATES = {
  queued: "Queued…",
  yielding: "Waiting while the bot plans a live game…",
  running: "Planning…",
  done: "Done",
  cancelled: "Cancelled",
  failed: "Failed",
} as const;

/** Runs a planner on the server. The run is cancelled when this card goes, as it does when the game changes. */
export function PlannerCard({ source, plans, showPlan, updatePlan, game }: Playground & { game: Game }): ReactNode {
  const client = useTRPCClient();
  const [{ planner, seconds }, choose] = useQueryStates(CHOICE);
  const [{ state, error = null }, setStatus] = useState<{ state?: keyof typeof STATES; error?: { message: string } }>(
    {},
  );
  const [improvements, setImprovements] = useState<{ score: number; afterMs: number }[]>([]);
  const subscription = useRef<{ unsubscribe(): void }>(undefined);
  useEffect(() => () => subscription.current?.unsubscribe(), []);

  const end = (cause?: { message: string }): void => {
    subscription.current?.unsubscribe();
    setStatus({ state: cause ? "failed" : "cancelled", error: cause });
  };
  const start = (): void => {
    const name = `${planner}, ${seconds} s`;
    showPlan({ ...plans.find((plan) => plan.name === name), name });
    setStatus({ state: "queued" });
    setImprovements([]);
    subscription.current = client.playground.solve.subscribe(
      { game: JSON.stringify(formatGame(game)), planner, seconds, seed: source.seed },
      {
        onData: (progress) => {
          if (progress.state !== "plan") return setStatus(progress);
          updatePlan({ name, angles: progress.plan });
          setImprovements((before) => [...before, progress]);
        },
        onError: end,
        // Reconnecting would start the run again.
        onConnectionStateChange: (connection) => connection.error && end({ message: "The connection was lost." }),
      },
    );
  };
  const isBusy = state === "queued" || state === "yielding" || state === "running";

  return (
    <Card title="Planner">
      <Row>
        <Select
          label="Planner"
          value={planner}
          options={PLANNER_NAMES}
          onChange={(name) => choose({ planner: name })}
        />
        <Select
          label="Budget"
          value={seconds}
          options={BUDGETS}
          getLabel={(each) => `${each} s`}
          onChange={(each) => choose({ seconds: each })}
        />
        <TeamOnly>
          <Button className="button-main" disabled={isBusy} onClick={start}>
            Run
          </Button>
        </TeamOnly>
        <Button disabled={!isBusy} onClick={() => end()}>
          Cancel
        </Button>
        <span role="status" className="text-sm text-muted">
          {state && STATES[state]}
        </span>
      </Row>
      <Problem error={error} />
      {improvements.length > 1 && (
        <Chart
          isShort
          data={improvements}
          x={{ title: "Milliseconds", dataKey: "afterMs", type: "number" }}
          y={{ title: "Score", domain: ["auto", "auto"], allowDecimals: false }}
        >
          <Line {...OUR_LINE} type="stepAfter" dataKey="score" name="Score" dot={{ fill: US, r: 2 }} />
        </Chart>
      )}
    </Card>
  );
}
