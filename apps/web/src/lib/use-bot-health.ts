import type { BotState } from "@slalom/db";
import { useQuery } from "@tanstack/react-query";
import { useTRPC } from "./api";
import { ago, counted } from "./format";
import { useNow } from "./use-now";

export interface BotSummary {
  readonly label: string;
  readonly tone: "plain" | "good" | "warn" | "bad";
  readonly detail: string;
}

/** A warning counts against the bot's health for this long. */
const RECENT_MS = 60_000;

const STATES: Readonly<Record<BotState, readonly [label: string, tone: BotSummary["tone"]]>> = {
  "not-started": ["Not started", "plain"],
  stopped: ["Stopped", "plain"],
  "not-running": ["Not running", "bad"],
  silent: ["Silent", "bad"],
  "cannot-write": ["Cannot write", "bad"],
  "server-failing": ["Server failing", "bad"],
  paused: ["Paused", "warn"],
  "missing-games": ["Missing games", "bad"],
  healthy: ["Healthy", "good"],
};

export function useBotHealth(): BotSummary | undefined {
  const { data } = useQuery(useTRPC().live.bot.queryOptions());
  const now = useNow(1000);
  if (!data || now === null) return undefined;

  const { heartbeat, health, incidents } = data;
  const [label, tone] = STATES[health.state];
  const warnings = incidents.filter(({ kind, at }) => kind === "warning" && Math.abs(now - at) < RECENT_MS).length;
  if (health.state === "healthy" && warnings > 0)
    return {
      label: "Troubled",
      tone: "warn",
      detail: `${counted(warnings, "warning")} in the last minute; ${health.detail}`,
    };
  const isGone = heartbeat && ["stopped", "not-running", "silent"].includes(health.state);
  return { label, tone, detail: `${health.detail}${isGone ? `; last heard ${ago(now - heartbeat.at)}` : ""}` };
}
