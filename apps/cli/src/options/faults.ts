/** The flags that make the arena misbehave. */
import { type Command, InvalidArgumentError, type OptionValues } from "@commander-js/extra-typings";
import { FAULT_KINDS, type FaultKind, type FaultOptions } from "@slalom/arena";
import { numberIn, parseSeed } from "./shared";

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

/** Adds the flags as a group, which any later option of the command joins. */
export function addFaultOptions<Options extends OptionValues>(command: Command<[], Options>) {
  return command
    .optionsGroup("To practise on a bad network:")
    .option("--fault-rate <share>", "the share of calls that fail, such as 0.25", numberIn(0, 1))
    .option("--faults <kinds>", `how they fail: ${FAULT_KINDS.join(",")} (default: all but score)`, parseKinds)
    .option("--fault-seed <n>", "the seed of the faults (default: --seed)", parseSeed)
    .option("--latency <ms>", "a delay for each round trip, which drifts within a range such as 1-300", parseRange)
    .option(
      "--outage <from-to>",
      "contest seconds during which the server is down; repeatable",
      (text, earlier: Range[] | undefined) => [...(earlier ?? []), parseRange(text)],
    );
}

type FaultFlags = ReturnType<ReturnType<typeof addFaultOptions<{ seed: number }>>["opts"]>;

/** Naming kinds with no rate makes one call in four fail. */
export function parseFaults(flags: FaultFlags): FaultOptions | undefined {
  const { faultRate, faults, faultSeed, latency, outage, seed } = flags;
  if (!(faultRate || faults || latency || outage)) return undefined;
  return {
    rate: faultRate ?? (faults ? 0.25 : 0),
    kinds: faults ?? FAULT_KINDS.filter((kind) => kind !== "score"),
    latency: latency ?? [0, 0],
    outages: outage ?? [],
    seed: faultSeed ?? seed,
  };
}
