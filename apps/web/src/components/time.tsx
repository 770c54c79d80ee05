import type { ReactNode } from "react";
import { useNow } from "~/lib/use-now";

const HOUR_MS = 3_600_000;

/** A moment in the viewer's time zone, which the server cannot know. */
export function Time({ at }: { at: number }): ReactNode {
  const isInBrowser = useNow(HOUR_MS) !== null;
  return <span className="whitespace-nowrap">{isInBrowser && new Date(at).toLocaleString("sv")}</span>;
}
