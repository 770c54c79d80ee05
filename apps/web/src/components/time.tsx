import type { ReactNode } from "react";

/** A moment in the viewer's time zone. */
export function Time({ at }: { at: number }): ReactNode {
  const [date, time] = new Date(at).toLocaleString("sv").split(" ");
  return (
    <span className="sm:whitespace-nowrap">
      <span className="whitespace-nowrap">{date}</span> {time}
    </span>
  );
}
