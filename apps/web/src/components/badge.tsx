import type { ReactNode } from "react";
import { Prose } from "./words";

const TONES = {
  plain: "bg-well text-muted",
  good: "bg-good-wash text-good",
  warn: "bg-warn-wash text-warn",
  bad: "bg-bad-wash text-bad",
};

type Tone = keyof typeof TONES;

export function Badge({ tone = "plain", children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <span className={`rounded-full px-2 py-0.5 text-xs font-semibold whitespace-nowrap ${TONES[tone]}`}>
      {children}
    </span>
  );
}

export function Notice({ tone = "plain", children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <p
      role={tone === "bad" ? "alert" : undefined}
      className={`rounded-lg px-4 py-2.5 text-sm wrap-anywhere ${TONES[tone]}`}
    >
      <Prose text={children} />
    </p>
  );
}
