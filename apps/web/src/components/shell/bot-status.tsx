import { type ReactNode, useEffect, useRef } from "react";
import { type BotSummary, useBotHealth, useWantsNotifications } from "~/lib/use-bot-health";
import { useLinks } from "~/lib/use-contest";
import { Badge } from "../badge";
import { Link } from "../link";

const MARKS = { plain: "○", good: "●", warn: "△", bad: "⚠" } as const;

/** The bot's health in the header, in the tab's title and, where that is wanted, in a notification. */
export function BotStatus(): ReactNode {
  const health = useBotHealth();
  const linkTo = useLinks();
  useTitlePrefix(health ? `${MARKS[health.tone]} ${health.label} · ` : "");
  useNotification(health);
  return (
    health && (
      <Link href={linkTo("/bot")} title={health.detail} className="flex">
        <Badge tone={health.tone}>Bot: {health.label.toLowerCase()}</Badge>
      </Link>
    )
  );
}

/** Next sets the title anew for each page, so the prefix is put back whenever that changes. */
function useTitlePrefix(prefix: string): void {
  useEffect(() => {
    const apply = (): void => {
      if (document.title && !document.title.startsWith(prefix)) document.title = prefix + document.title;
    };
    const observer = new MutationObserver(apply);
    observer.observe(document.head, { subtree: true, childList: true, characterData: true });
    apply();
    return () => {
      observer.disconnect();
      if (document.title.startsWith(prefix)) document.title = document.title.slice(prefix.length);
    };
  }, [prefix]);
}

/** A passing warning is no reason to call anyone. */
function useNotification(health: BotSummary | undefined): void {
  const [wanted] = useWantsNotifications();
  const last = useRef<string>(undefined);
  const label = health?.label === "Troubled" ? "Healthy" : health?.label;
  useEffect(() => {
    const hasChanged = last.current !== undefined && label !== undefined && label !== last.current;
    last.current = label ?? last.current;
    // With a tag, several windows give one notification.
    if (hasChanged && wanted && globalThis.Notification?.permission === "granted")
      new Notification(`Slalom's bot: ${label.toLowerCase()}`, { body: health?.detail, tag: `slalom-${label}` });
  }, [label, wanted, health?.detail]);
}
