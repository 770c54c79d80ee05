import type { ReactNode } from "react";

/** The end of a program's standard error, folded away. */
export function ProgramOutput({ title, text }: { title: string; text: string }): ReactNode {
  return (
    <details className="text-sm">
      <summary className="cursor-pointer text-muted wrap-anywhere">{title}</summary>
      <pre className="mt-1 rounded-lg bg-well p-2 text-xs whitespace-pre-wrap wrap-anywhere">{text}</pre>
    </details>
  );
}
