import type { ReactNode } from "react";
import { useSession } from "~/lib/use-session";

/** Disables the controls in it for a viewer. */
export function TeamOnly({ children }: { children: ReactNode }): ReactNode {
  return (
    <fieldset className="contents" disabled={useSession().isViewer}>
      {children}
    </fieldset>
  );
}
