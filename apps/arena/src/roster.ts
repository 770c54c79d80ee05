import { MAX_OPTIONAL, PLAN_LENGTH } from "@slalom/sim";
import type { PlannerName, PolicyName } from "@slalom/solver";

export interface Rival {
  readonly name: string;
  readonly planner: PlannerName;
  /** Its planning time. This is 0 for `stop-and-go` and `sample`, which need only a millisecond or two. */
  readonly milliseconds: number;
  /** How many of the optional targets it plans for. */
  readonly sees: number;
  /** It gives up after this many steps, and flies off. */
  readonly steps: number;
  readonly policy: PolicyName;
}

const makeRival = (
  name: string,
  planner: PlannerName,
  milliseconds: number,
  policy: PolicyName,
  limits: Partial<Rival> = {},
): Rival => ({
  name: `rival-${name}`,
  planner,
  milliseconds,
  policy,
  sees: MAX_OPTIONAL,
  steps: PLAN_LENGTH,
  ...limits,
});

/** Strongest first. */
const ROSTER: readonly Rival[] = [
  makeRival("apex", "raceline", 400, "random"),
  makeRival("slipstream", "raceline", 100, "centre"),
  makeRival("chicane", "beam", 600, "crowd"),
  makeRival("hairpin", "beam", 60, "corner"),
  makeRival("camber", "beam", 80, "random", { sees: 4 }),
  makeRival("kerb", "beam", 40, "random", { sees: 0 }),
  makeRival("pitstop", "beam", 40, "corner", { steps: 220 }),
  makeRival("cruiser", "stop-and-go", 0, "random"),
  makeRival("sunday", "stop-and-go", 0, "centre", { sees: 0 }),
  makeRival("sputter", "stop-and-go", 0, "random", { steps: 160 }),
  makeRival("stall", "stop-and-go", 0, "beside", { steps: 100 }),
  makeRival("sample", "sample", 0, "random"),
];

export const DEFAULT_RIVALS = ROSTER.length;
export const MAX_RIVALS = 100;
/** Rivals past the roster copy its tail, which costs next to no time. */
const TAIL = ROSTER.filter(({ planner }) => planner === "stop-and-go");

/** Fewer rivals than the roster has are picked evenly from it, so the field keeps its range. */
export function pickRivals(count: number): Rival[] {
  return Array.from({ length: count }, (_, i) => {
    const picked = ROSTER[count < ROSTER.length ? Math.round((i * (ROSTER.length - 1)) / Math.max(1, count - 1)) : i];
    const model = TAIL[i % TAIL.length];
    return picked ?? (model && { ...model, name: `${model.name}-${i + 1}`, steps: model.steps - (i % 50) });
  }).filter((picked) => picked !== undefined);
}
