import type { ReactNode } from "react";
import { NONE } from "~/lib/format";
import { useBotHealth } from "~/lib/use-bot-health";
import { Stat } from "./layout";

export function BotHealth(): ReactNode {
  const health = useBotHealth();
  return <Stat label="Bot" value={health?.label ?? NONE} tone={health?.tone} hint={health?.detail} />;
}
