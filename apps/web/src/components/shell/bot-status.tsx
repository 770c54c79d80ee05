import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { usePulse } from "~/lib/pulse";
import { useBotHealth } from "~/lib/use-bot-health";
import { useLinks } from "~/lib/use-contest";
import { Badge } from "../badge";
import { Link } from "../link";
import { useNotification } from "../notifications";

const MARKS = { plain: "○", good: "●", bad: "⚠" } as const;

/** The bot's health in the header, in the tab's title and, where that is wanted, in a notification. */
export function BotStatus({ pageName }: { pageName: string }): ReactNode {
  const health = useBotHealth();
  const mode = usePulse().status.isPractice ? " (practice)" : "";
  const linkTo = useLinks();
  const gameId = /^\/games\/(\d+)/.exec(usePathname())?.[1];
  useNotification(health);
  return (
    <Link href={linkTo("/bot")} title={health.detail} className="flex">
      <title>{`${MARKS[health.tone]} ${health.label}${mode} · ${gameId ? `Game ${gameId}` : pageName} · Slalom`}</title>
      <Badge tone={health.tone}>Bot: {health.label}</Badge>
    </Link>
  );
}
