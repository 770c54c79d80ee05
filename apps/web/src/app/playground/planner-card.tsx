import { MAX_PLAYGROUND_SECONDS } from "@slalom/api/limits";
import type { Game } from "@slalom/sim";
import { DEFAULT_PLANNER, PLANNER_NAMES } from "@slalom/solver/names";
import { parseAsNumberLiteral, parseAsStringLiteral, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { Line } from "recharts";
import { Notice } from "~/components/badge";
import { Chart, OUR_LINE } from "~/components/chart/chart";
import { Button, Select } from "~/components/controls";
import { Card, Row } from "~/components/layout";
import { US } from "~/lib/colours";
import { useSession } from "~/lib/use-session";
import { type Run, useRun } from "./use-run";

const BUDGETS = [0.25, 1, 2, 4, MAX_PLAYGROUND_SECONDS] as const;
const STATES: Readonly<Record<Run["state"], string>> = {
  idle: "",
  queued: "Queued…",
  yielding: "Waiting while the bot plans a live game…",
  running: "Planning…",
  done: "Done",
  cancelled: "Cancelled",
  failed: "Failed",
};

interface PlannerCardProps {
  readonly game: Game;
  readonly gameKey: string;
  readonly seed: number;
  readonly onPlan: (plan: readonly number[]) => void;
}

export function PlannerCard({ game, gameKey, seed, onPlan }: PlannerCardProps): ReactNode {
  const [{ planner, seconds }, choose] = useQueryStates({
    planner: parseAsStringLiteral(PLANNER_NAMES).withDefault(DEFAULT_PLANNER),
    seconds: parseAsNumberLiteral(BUDGETS).withDefault(2),
  });
  const run = useRun(gameKey, onPlan);
  const { isViewer } = useSession();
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
        <Button
          className="button-main"
          disabled={run.isBusy || isViewer}
          onClick={() => run.start(game, planner, seconds, seed)}
        >
          Run
        </Button>
        <Button disabled={!run.isBusy} onClick={run.cancel}>
          Cancel
        </Button>
        <span role="status" className="text-sm text-muted">
          {STATES[run.state]}
        </span>
      </Row>
      {run.error && <Notice tone="bad">{run.error}</Notice>}
      {run.improvements.length > 1 && (
        <Chart
          isShort
          data={run.improvements.map(({ score, afterMs }) => ({ score, afterMs: Math.round(afterMs) }))}
          x={{ title: "Milliseconds", dataKey: "afterMs", type: "number" }}
          y={{ title: "Score", domain: ["auto", "auto"], allowDecimals: false }}
        >
          <Line {...OUR_LINE} type="stepAfter" dataKey="score" name="Score" dot={{ fill: US, r: 2 }} />
        </Chart>
      )}
    </Card>
  );
}
