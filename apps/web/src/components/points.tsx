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

/** A perfect official contest has 18 digits. */
const MAX_SHOWN_DIGITS = 21;

/** Every digit. A total from a server that has run for days has thousands, and opens on request. */
export function ExactPoints({ value }: { value: bigint }): ReactNode {
  const digits = `${value}`;
  if (digits.length <= MAX_SHOWN_DIGITS)
    return (
      <data value={digits} className="text-xs font-normal text-muted max-sm:text-[0.65rem]">
        {exact(value)}
      </data>
    );
  return (
    <details className="text-xs font-normal text-muted max-sm:text-[0.65rem]">
      <summary className="cursor-pointer">{exact(digits.length)} digits</summary>
      <data value={digits} className="ml-auto block w-36 sm:w-48 whitespace-normal break-all">
        {digits}
      </data>
    </details>
  );
}
