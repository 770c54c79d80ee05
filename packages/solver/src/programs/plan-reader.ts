import { readPlan, SIZE_LIMITS } from "@slalom/formats";
import { describeError, formatCount } from "@slalom/runtime";
import { hideCutSecrets } from "@slalom/runtime/secrets";
import { BOUND, isLegalPlan, PLAN_LENGTH, type Plan } from "@slalom/sim";
import { removeControls } from "./stderr-reader";

const NEWLINE = 10;
/** A shorter line cannot hold 300 angles, and is not worth parsing. */
const SHORTEST_PLAN_BYTES = 2 * PLAN_LENGTH;

/** Why the plan route would refuse a plan, if it would. */
export function whyIllegal(plan: Plan): string | undefined {
  if (isLegalPlan(plan)) return undefined;
  return plan.length === PLAN_LENGTH
    ? `an angle is not strictly within ±${BOUND}`
    : `it has ${plan.length} angles, not ${PLAN_LENGTH}`;
}

/** Where a program's standard output enters Slalom: one JSON plan a line as they come, or else one plan file as a whole. */
export class PlanReader {
  /** Why the output holds no plan. */
  problem: string | undefined;
  isFlooded = false;
  private onFlood = (): void => {};
  readonly flooded = new Promise<void>((resolve) => {
    this.onFlood = resolve;
  });
  /** The output since the last legal plan, and where its unfinished line starts. */
  private unused = Buffer.alloc(0);
  private lineStart = 0;
  private hasPlan = false;

  constructor(private readonly onPlan: (plan: Plan) => void) {}

  write(chunk: Buffer): void {
    if (this.isFlooded) return;
    this.unused = Buffer.concat([this.unused, chunk]);
    for (let end = this.findLineEnd(); end >= 0; end = this.findLineEnd()) {
      const isPlan = end - this.lineStart > SHORTEST_PLAN_BYTES && this.take(this.unused.subarray(this.lineStart, end));
      if (isPlan) this.unused = this.unused.subarray(end + 1);
      this.lineStart = isPlan ? 0 : end + 1;
    }
    if (this.unused.length <= SIZE_LIMITS.plan) return;
    this.isFlooded = true;
    this.problem = `it printed over ${formatCount(SIZE_LIMITS.plan, "byte")} that are no plan`;
    this.onFlood();
  }

  end(): void {
    this.write(Buffer.of(NEWLINE));
    const bytes = this.unused.subarray(0, -1);
    if (this.hasPlan || this.isFlooded || this.take(bytes)) return;
    // The reader's message quotes the output and cuts it, so it is made from a copy that has no secrets.
    const problem = parsePlan(Buffer.from(hideCutSecrets(removeControls(bytes.toString()))));
    this.problem =
      bytes.length === 0 ? "it printed nothing" : typeof problem === "string" ? problem : "it printed no plan";
  }

  private findLineEnd(): number {
    return this.unused.indexOf(NEWLINE, this.lineStart);
  }

  private take(bytes: Buffer): boolean {
    const plan = parsePlan(bytes);
    if (typeof plan === "string") return false;
    this.hasPlan = true;
    this.onPlan(plan);
    return true;
  }
}

/** A legal plan, or why the bytes are none. */
function parsePlan(bytes: Buffer): Plan | string {
  try {
    const plan = readPlan({ name: "its output", bytes }).map(Number);
    return whyIllegal(plan) ?? plan;
  } catch (error) {
    return describeError(error);
  }
}
