import { type ReactNode, useState } from "react";
import { Notice } from "~/components/badge";
import { Button } from "~/components/controls";
import { Card } from "~/components/layout";
import { useWantsNotifications } from "~/lib/use-bot-health";

export function Notifications(): ReactNode {
  const [wanted, setWanted] = useWantsNotifications();
  const [isRefused, setIsRefused] = useState(false);
  const toggle = async (): Promise<void> => {
    const isGranted = !wanted && (await globalThis.Notification?.requestPermission()) === "granted";
    setWanted(isGranted);
    setIsRefused(!wanted && !isGranted);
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
      {isRefused && (
        <Notice tone="warn">
          The browser has refused. It allows notifications only over HTTPS or on localhost, and with your permission.
        </Notice>
      )}
    </Card>
  );
}
