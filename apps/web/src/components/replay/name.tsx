import type { ReactNode } from "react";
import { Words } from "../words";

/** A player's or a planner's name, inside a sentence. */
export function Name({ name }: { name: string }): ReactNode {
  return (
    <bdi className="font-semibold">
      <Words text={name} />
    </bdi>
  );
}

/** A text in which `{0}` and `{1}` stand for names. */
export function Sentence({ text, names }: { text: string; names: readonly string[] }): ReactNode {
  return text.split(/\{(\d)\}/).map((part, i) => (i % 2 ? <Name key={i} name={names[Number(part)] ?? ""} /> : part));
}
