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
