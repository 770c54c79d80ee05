import type { ReactNode } from "react";
import { colourOf } from "~/lib/colours";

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
    <Swatch colour={colourOf(name, us)}>
      <bdi title={name} className={`max-w-36 truncate sm:max-w-64 ${name === us ? "font-semibold text-us" : ""}`}>
        {name}
      </bdi>
    </Swatch>
  );
}
