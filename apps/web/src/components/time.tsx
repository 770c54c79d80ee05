import type { ReactNode } from "react";
import { useNow } from "~/lib/use-now";

const HOUR_MS = 3_600_000;

/** A moment in the viewer's time zone, which the server cannot know. */
export function Time({ at }: { at: number }): ReactNode {
  const isInBrowser = useNow(HOUR_MS) !== null;
  const [date, time] = new Date(at).toLocaleString("sv").split(" ");
  return (
    <span className="sm:whitespace-nowrap">
      {isInBrowser && (
        <>
          <span className="whitespace-nowrap">{date}</span> {time}
        </>
      )}
    </span>
  );
}
