/** The flags that make the arena misbehave. */
import { InvalidArgumentError, Option } from "@commander-js/extra-typings";
import { FAULT_KINDS, type FaultKind, type FaultOptions } from "@slalom/arena";
import { numberIn, parseSeed } from "./options";

type Range = readonly [number, number];

function parseKinds(text: string): FaultKind[] {
  return text.split(",").map((name) => {
    const kind = FAULT_KINDS.find((each) => each === name.trim());
    if (!kind) throw new InvalidArgumentError(`Choose from ${FAULT_KINDS.join(", ")}.`);
    return kind;
  });
}

function parseRange(text: string): Range {
  const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(text) ?? [];
  if (from === undefined || Number(to) < Number(from))
    throw new InvalidArgumentError("It must be a number, or a range such as 60-180.");
  return [Number(from), Number(to)];
}

export const faultRateOption = new Option(
  "--fault-rate <share>",
  "the share of calls that fail, such as 0.25",
).argParser(numberIn(0, 1));
export const faultKindsOption = new Option(
  "--faults <kinds>",
  `how they fail: ${FAULT_KINDS.join(",")} (default: all but score)`,
).argParser(parseKinds);
export const faultSeedOption = new Option("--fault-seed <n>", "the seed of the faults (default: --seed)").argParser(
  parseSeed,
);
export const latencyOption = new Option(
  "--latency <ms>",
  "added to each round trip; a range such as 1-300 drifts",
).argParser(parseRange);
export const outageOption = new Option(
  "--outage <from-to>",
  "contest seconds during which the server is down; repeatable",
).argParser((text, earlier: Range[] | undefined) => [...(earlier ?? []), parseRange(text)]);

export interface FaultFlags {
  readonly faultRate?: number;
  readonly faults?: readonly FaultKind[];
  readonly faultSeed?: number;
  readonly latency?: Range;
  readonly outage?: readonly Range[];
  readonly seed: number;
}

/** Naming kinds with no rate makes one call in four fail. */
export function faultsOf({
  faultRate,
  faults,
  faultSeed,
  latency,
  outage,
  seed,
}: FaultFlags): FaultOptions | undefined {
  if (!(faultRate || faults || latency || outage)) return undefined;
  return {
    rate: faultRate ?? (faults ? 0.25 : 0),
    kinds: faults ?? FAULT_KINDS.filter((kind) => kind !== "score"),
    latency: latency ?? [0, 0],
    outages: outage ?? [],
    seed: faultSeed ?? seed,
  };
}
