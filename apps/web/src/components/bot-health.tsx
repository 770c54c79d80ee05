import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useTRPC } from "~/lib/api";
import { ago, counted, NONE } from "~/lib/format";
import { isBeating } from "~/lib/health";
import { useNow } from "~/lib/use-now";
import { Stat } from "./layout";

/** A warning counts against the bot's health for this long. */
const RECENT_MS = 60_000;

export function BotHealth(): ReactNode {
  const { data } = useQuery(useTRPC().live.bot.queryOptions());
  const now = useNow(1000);
  if (!data || now === null) return <Stat label="Bot" value={NONE} />;

  const { heartbeat, orders, incidents } = data;
  if (!heartbeat) return <Stat label="Bot" value="Not started" hint={<code>slalom start</code>} />;
  if (heartbeat.isStopped) return <Stat label="Bot" value="Stopped" hint={ago(now - heartbeat.at)} />;
  if (!isBeating(heartbeat, now))
    return <Stat label="Bot" value="Silent" tone="bad" hint={`last heard ${ago(now - heartbeat.at)}`} />;
  if (orders.isPaused) return <Stat label="Bot" value="Paused" tone="warn" hint={heartbeat.activity} />;

  const warnings = incidents.filter(({ at }) => now - at < RECENT_MS).length;
  if (warnings > 0)
    return (
      <Stat
        label="Bot"
        value="Troubled"
        tone="warn"
        hint={`${counted(warnings, "warning")} in the last minute; ${heartbeat.activity}`}
      />
    );
  return <Stat label="Bot" value="Healthy" tone="good" hint={heartbeat.activity} />;
}
