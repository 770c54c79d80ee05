import { type ReactNode, useEffect, useRef } from "react";
import useLocalStorageState from "use-local-storage-state";
import { Notice } from "~/components/badge";
import { Button } from "~/components/controls";
import { Card } from "~/components/layout";
import type { BotSummary } from "~/lib/use-bot-health";

const IS_WANTED = "slalom-notifications";

const isAllowed = (): boolean => globalThis.Notification?.permission === "granted";

/** Announces each change of the bot's health, if this browser has asked for that. */
export function useNotification({ label, detail }: BotSummary): void {
  const [isWanted] = useLocalStorageState<boolean>(IS_WANTED);
  const last = useRef(label);
  useEffect(() => {
    // With a tag, several windows give one notification.
    if (label !== last.current && isWanted && isAllowed())
      new Notification(`Slalom's bot: ${label}`, { body: detail, tag: `slalom-${label}` });
    last.current = label;
  }, [label, isWanted, detail]);
}

export function Notifications(): ReactNode {
  const [wanted, setWanted] = useLocalStorageState<boolean>(IS_WANTED);
  const toggle = async (): Promise<void> => {
    if (!wanted) await globalThis.Notification?.requestPermission();
    setWanted(!wanted);
  };
  return (
    <Card
      title="Notifications"
      hint="This browser can tell you when the bot's health changes, for as long as any page of the dashboard is open."
      actions={
        <Button aria-pressed={!!wanted} onClick={toggle}>
          {wanted ? "Stop notifying me" : "Notify me"}
        </Button>
      }
    >
      {wanted && !isAllowed() && (
        <Notice tone="warn">
          The browser has refused. It allows notifications only over HTTPS or on localhost, and with your permission.
        </Notice>
      )}
    </Card>
  );
}
