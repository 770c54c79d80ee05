import type { ReactNode } from "react";
import { compact, exact, readable } from "~/lib/format";

/** Rank points in a table: in words, and shorter on a phone. */
export function Points({ value }: { value: bigint | number }): ReactNode {
  return (
    <span title={exact(value)}>
      <span className="max-sm:hidden">{readable(value)}</span>
      <span className="sm:hidden">{compact(value)}</span>
    </span>
  );
}
