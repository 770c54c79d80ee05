import { MAX_PLAYGROUND_SECONDS } from "@slalom/api/limits";
import { formatGame, type Game, type Plan } from "@slalom/sim";
import { DEFAULT_PLANNER, PLANNER_NAMES } from "@slalom/solver/names";
import { parseAsNumberLiteral, parseAsStringLiteral, useQueryStates } from "nuqs";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { Chart } from "~/components/chart/chart";
import { Button, Select } from "~/components/controls";
import { Card, Row } from "~/components/layout";
import { Problem } from "~/components/states";
import { TeamOnly } from "~/components/team-only";
import { client } from "~/lib/api";

const BUDGETS = [0.25, 1, 2, 4, MAX_PLAYGROUND_SECONDS] as const;
const CHOICE = {
  planner: parseAsStringLiteral(PLANNER_NAMES).withDefault(DEFAULT_PLANNER),
  seconds: parseAsNumberLiteral(BUDGETS).withDefault(2),
};
const BUSY = { queued: "Queued…", yielding: "Waiting while the bot plans a live game…", running: "Planning…" };
const STATES = { ...BUSY, done: "Done", cancelled: "Cancelled", failed: "Failed" };

interface PlannerCardProps {
  readonly game: Game;
  readonly seed: number;
  readonly onStart: (name: string) => void;
  readonly onPlan: (name: string, plan: Plan) => void;
}

/** Runs a planner on the server. The run is cancelled when this card goes, as it does when the game changes. */
export function PlannerCard({ game, seed, onStart, onPlan }: PlannerCardProps): ReactNode {
  const [{ planner, seconds }, choose] = useQueryStates(CHOICE);
  const [status, setStatus] = useState<{ state: keyof typeof STATES; error?: { message: string } }>();
  const [improvements, setImprovements] = useState<{ score: number; afterMs: number }[]>([]);
  const subscription = useRef<{ unsubscribe(): void }>(undefined);
  useEffect(() => () => subscription.current?.unsubscribe(), []);

  const end = (error?: { message: string }): void => {
    subscription.current?.unsubscribe();
    setStatus({ state: error ? "failed" : "cancelled", error });
  };
  const start = (): void => {
    const name = `${planner}, ${seconds} s`;
    onStart(name);
    setStatus({ state: "queued" });
    setImprovements([]);
    subscription.current = client.playground.solve.subscribe(
      { game: JSON.stringify(formatGame(game)), planner, seconds, seed },
      {
        onData: (progress) => {
          if (progress.state !== "plan") return setStatus(progress);
          onPlan(name, progress.plan);
          setImprovements((before) => [...before, progress]);
        },
        onError: end,
        // Reconnecting would start the run again.
        onConnectionStateChange: ({ error }) => error && end({ message: "The connection was lost." }),
      },
    );
  };
  const isBusy = status !== undefined && status.state in BUSY;

  return (
    <Card title="Planner">
      <Row>
        <Select label="Planner" value={planner} options={PLANNER_NAMES} onChange={(to) => choose({ planner: to })} />
        <Select label="Seconds" value={seconds} options={BUDGETS} onChange={(to) => choose({ seconds: to })} />
        <TeamOnly>
          <Button className="button-main" disabled={isBusy} onClick={start}>
            Run
          </Button>
        </TeamOnly>
        <Button disabled={!isBusy} onClick={() => end()}>
          Cancel
        </Button>
        <span role="status" className="text-sm text-muted">
          {status && STATES[status.state]}
        </span>
      </Row>
      <Problem error={status?.error ?? null} />
      {improvements.length > 1 && (
        <Chart
          isShort
          data={improvements}
          x={{ title: "Milliseconds", dataKey: "afterMs", type: "number" }}
          y={{ title: "Score", allowDecimals: false }}
          lines={[{ name: "Score", dataKey: "score", type: "stepAfter", dot: { r: 2 } }]}
        />
      )}
    </Card>
  );
}
