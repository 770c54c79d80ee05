import type { ReactNode } from "react";
import { Words } from "./words";

export function Swatch({ colour, children }: { colour: string; children: ReactNode }): ReactNode {
  return (
    <span className="inline-flex max-w-full items-center gap-2">
      <span className="size-2.5 shrink-0 rounded-full" style={{ background: colour }} />
      {children}
    </span>
  );
}

export function Player({ name, us }: { name: string; us: string | null }): ReactNode {
  return (
    <bdi className={name === us ? "font-semibold text-us" : ""}>
      <Words text={name} />
    </bdi>
  );
}
