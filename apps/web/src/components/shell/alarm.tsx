import type { ReactNode } from "react";
import { ago } from "~/lib/format";
import { usePulse } from "~/lib/pulse";
import { useBotHealth } from "~/lib/use-bot-health";
import { useNow } from "~/lib/use-now";
import { Button } from "../controls";
import { Prose } from "../words";

const COLUMN = "mx-auto max-w-[112rem] px-3 sm:px-5";

/** The alarm scrolls away until only its headline is left, so that a long cause never covers the page. */
function pinHeadline(alarm: HTMLElement): () => void {
  const observer = new ResizeObserver(() => {
    alarm.style.top = `${(alarm.firstElementChild?.clientHeight ?? 0) - alarm.clientHeight}px`;
  });
  observer.observe(alarm);
  return () => observer.disconnect();
}

/** Says what is wrong with the bot, and what to do. The large form is for the page that is watched from across a room. */
export function Alarm({ isLarge }: { isLarge: boolean }): ReactNode {
  const { alarm, detail, advice } = useBotHealth();
  const { connection, status } = usePulse();
  const now = useNow(1000);
  if (!alarm) return null;
  const isAway = connection === "live" && (!status.isRunning || status.state === "silent");
  return (
    <section
      ref={pinHeadline}
      role="alert"
      aria-label="Alarm"
      className="sticky z-20 bg-alarm text-white wrap-anywhere"
    >
      <div className="sticky top-0 bg-alarm">
        <p className={`${COLUMN} py-2 font-extrabold ${isLarge ? "text-2xl sm:py-5 sm:text-6xl" : "text-xl"}`}>
          <span aria-hidden className="motion-safe:animate-pulse">
            ⚠
          </span>{" "}
          {alarm}
        </p>
      </div>
      <div className={`${COLUMN} grid grid-cols-1 gap-2 pb-3 ${isLarge ? "sm:pb-8 sm:text-2xl" : "text-sm"}`}>
        <p className="whitespace-pre-line">
          <strong>Cause:</strong> {detail}
          {/* A screen reader would announce the whole alarm again every second. */}
          {isAway && status.heardAt !== null && <span aria-live="off"> (last heard {ago(now - status.heardAt)})</span>}
        </p>
        <p>
          <strong>What to do:</strong> <Prose text={advice} />
          {connection === "logged-out" && (
            <Button className="text-ink" onClick={() => location.reload()}>
              Log in again
            </Button>
          )}
        </p>
      </div>
    </section>
  );
}
