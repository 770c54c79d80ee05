import type { ReactNode } from "react";
import { usePulse } from "~/lib/pulse";

/** Disables the controls in it for a viewer. */
export function TeamOnly({ children }: { children: ReactNode }): ReactNode {
  return (
    <fieldset className="contents" disabled={usePulse().role === "viewer"}>
      {children}
    </fieldset>
  );
}
