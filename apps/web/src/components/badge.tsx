import type { ReactNode } from "react";

const TONES = {
  plain: "bg-well text-muted",
  good: "bg-good-wash text-good",
  warn: "bg-warn-wash text-warn",
  bad: "bg-bad-wash text-bad",
} as const;

export type Tone = keyof typeof TONES;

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
      {typeof children === "string" ? <WithCommands text={children} /> : children}
    </p>
  );
}

/** Shows the parts of a text that stand between backticks as commands. */
export function WithCommands({ text }: { text: string }): ReactNode {
  return text.split(/(`[^`]+`)/).map((part, i) =>
    i % 2 === 0 ? (
      part
    ) : (
      <code key={i} className="whitespace-pre-wrap">
        {part.slice(1, -1)}
      </code>
    ),
  );
}
