import { describeNearMiss, type NearMiss } from "@slalom/sim";
import type { ReactNode } from "react";
import { HAIRLINE } from "../field/field";
import { Name } from "./name";
import { focusReplay } from "./playback";
import type { Racer } from "./race";

const listMisses = (racers: readonly Racer[]): { key: string; name: string; miss: NearMiss }[] =>
  racers.flatMap(({ name, flight }) => flight.nearMisses.map((miss, i) => ({ key: `${i} ${name}`, name, miss })));

/** A cross where the mass came nearest to each target that it missed. */
export function NearMissMarks({ racers, unit }: { racers: readonly Racer[]; unit: number }): ReactNode {
  return listMisses(racers).map(({ key, miss: { at } }) => (
    <path
      key={key}
      data-near-miss
      d="M-9 -9L9 9M-9 9L9 -9"
      transform={`translate(${at.x} ${-at.y}) scale(${unit})`}
      className="pointer-events-none stroke-bad"
      strokeWidth={2.5}
      {...HAIRLINE}
    />
  ));
}

/** The near misses, in the words of `eval`. */
export function NearMissList({
  racers,
  onPick,
}: {
  racers: readonly Racer[];
  onPick: (miss: NearMiss) => void;
}): ReactNode {
  const pick = (miss: NearMiss): void => {
    onPick(miss);
    focusReplay();
  };
  return (
    <ul
      aria-label="Near misses"
      className="max-h-32 overflow-auto rounded-lg bg-bad-wash px-3 py-2 text-sm empty:hidden"
    >
      {listMisses(racers).map(({ key, name, miss }) => (
        <li key={key}>
          <button type="button" className="link cursor-pointer py-0.5 text-left" onClick={() => pick(miss)}>
            ✕ <Name name={name} /> {describeNearMiss(miss)}
          </button>
        </li>
      ))}
    </ul>
  );
}
