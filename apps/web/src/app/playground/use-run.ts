import { formatGame, type Game } from "@slalom/sim";
import type { PlannerName } from "@slalom/solver/names";
import { useEffect, useRef, useState } from "react";
import { useTRPCClient } from "~/lib/api";

export interface Run {
  readonly state: "idle" | "queued" | "yielding" | "running" | "done" | "cancelled" | "failed";
  readonly error?: string;
  readonly improvements: readonly { readonly score: number; readonly afterMs: number }[];
}

export interface RunControl extends Run {
  readonly isBusy: boolean;
  readonly start: (game: Game, planner: PlannerName, seconds: number, seed: number) => void;
  readonly cancel: () => void;
}

const IDLE: Run = { state: "idle", improvements: [] };

/** A planner's run on the server. It is cancelled when the game changes, and when the page is left. */
export function useRun(gameKey: string, onPlan: (plan: readonly number[]) => void): RunControl {
  const client = useTRPCClient();
  const [run, setRun] = useState(IDLE);
  const subscription = useRef<{ unsubscribe(): void }>(undefined);
  const end = (state: Run["state"], error?: string): void => {
    subscription.current?.unsubscribe();
    setRun((before) => ({ ...before, state, error }));
  };
  useEffect(
    () => () => {
      subscription.current?.unsubscribe();
      setRun(IDLE);
    },
    [gameKey],
  );

  const start: RunControl["start"] = (game, planner, seconds, seed) => {
    setRun({ ...IDLE, state: "queued" });
    subscription.current = client.playground.solve.subscribe(
      { game: JSON.stringify(formatGame(game)), planner, seconds, seed },
      {
        onData: (progress) => {
          if (progress.state === "plan") onPlan(progress.plan);
          setRun((before) =>
            progress.state === "plan"
              ? { ...before, improvements: [...before.improvements, progress] }
              : { ...before, state: progress.state },
          );
        },
        onError: ({ message }) => end("failed", message),
        // Reconnecting would start the run again.
        onConnectionStateChange: ({ error }) => error && end("failed", "The connection was lost."),
      },
    );
  };
  return {
    ...run,
    isBusy: ["queued", "yielding", "running"].includes(run.state),
    start,
    cancel: () => end("cancelled"),
  };
}
