import type { BotState } from "@slalom/db";
import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useTRPC } from "~/lib/api";
import { ago, counted, NONE } from "~/lib/format";
import { useNow } from "~/lib/use-now";
import type { Tone } from "./badge";
import { Stat } from "./layout";

/** A warning counts against the bot's health for this long. */
const RECENT_MS = 60_000;

const STATES: Readonly<Record<BotState, readonly [label: string, tone: Tone]>> = {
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

export function BotHealth(): ReactNode {
  const { data } = useQuery(useTRPC().live.bot.queryOptions());
  const now = useNow(1000);
  if (!data || now === null) return <Stat label="Bot" value={NONE} />;

  const { heartbeat, health, incidents } = data;
  const [value, tone] = STATES[health.state];
  if (!heartbeat) return <Stat label="Bot" value={value} hint={<code>slalom start</code>} />;
  const warnings = incidents.filter(({ kind, at }) => kind === "warning" && Math.abs(now - at) < RECENT_MS).length;
  if (health.state === "healthy" && warnings > 0)
    return (
      <Stat
        label="Bot"
        value="Troubled"
        tone="warn"
        hint={`${counted(warnings, "warning")} in the last minute; ${health.detail}`}
      />
    );
  const isGone = ["stopped", "not-running", "silent"].includes(health.state);
  return (
    <Stat
      label="Bot"
      value={value}
      tone={tone}
      hint={`${health.detail}${isGone ? `; last heard ${ago(now - heartbeat.at)}` : ""}`}
    />
  );
}
