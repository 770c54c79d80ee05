import type { ReactNode } from "react";
import { Words } from "../words";

/** A player's or a planner's name, inside a sentence. */
export function Name({ name }: { name: string | undefined }): ReactNode {
  return (
    <bdi className="font-semibold">
      <Words text={name} />
    </bdi>
  );
}

/** A text in which `{0}` and `{1}` stand for names. */
export function Sentence({ text, names }: { text: string; names: readonly string[] }): ReactNode {
  return text.split(/\{([01])\}/).map((part, i) => (i % 2 ? <Name key={i} name={names[Number(part)]} /> : part));
}

const LOOKS = { good: "border-good bg-good-wash", bad: "border-bad bg-bad-wash", plain: "border-muted bg-card" };

/** What a game's page opens with. */
export function Opening({ tone = "plain", children }: { tone?: keyof typeof LOOKS; children: ReactNode }): ReactNode {
  return (
    <p id="result" className={`rounded-lg border-l-4 px-4 py-3 text-lg wrap-break-word sm:text-xl ${LOOKS[tone]}`}>
      {children}
    </p>
  );
}
