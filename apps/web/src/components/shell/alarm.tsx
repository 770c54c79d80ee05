import type { ReactNode } from "react";
import { useBotHealth } from "~/lib/use-bot-health";
import { WithCommands } from "../badge";
import { Link } from "../link";

/** Says what is wrong with the bot, and what to do. The large form is for the page that is watched from across a room. */
export function Alarm({ isLarge }: { isLarge: boolean }): ReactNode {
  const health = useBotHealth();
  if (!health?.alarm) return null;
  const text = isLarge ? "text-lg sm:text-2xl" : "text-sm";
  return (
    <section role="alert" aria-label="Alarm" className="bg-alarm text-white">
      <div
        className={`mx-auto grid max-w-[112rem] grid-cols-1 px-3 wrap-anywhere sm:px-5 ${isLarge ? "gap-3 py-8" : "gap-1 py-3"}`}
      >
        <p className={`font-extrabold tracking-tight ${isLarge ? "text-4xl sm:text-7xl" : "text-xl"}`}>
          <span aria-hidden className="motion-safe:animate-pulse">
            ⚠
          </span>{" "}
          {health.alarm}
        </p>
        <p className={`line-clamp-6 whitespace-pre-line ${text}`}>
          <strong>Cause:</strong> {health.detail}
        </p>
        {health.advice && (
          <p className={text}>
            <strong>What to do:</strong> <WithCommands text={health.advice} />
          </p>
        )}
        {health.otherContest && (
          <p className={text}>
            <strong>The bot's contest:</strong>{" "}
            <Link className="underline" href={`/?contest=${health.otherContest.id}`}>
              {health.otherContest.name}
            </Link>
          </p>
        )}
      </div>
    </section>
  );
}
