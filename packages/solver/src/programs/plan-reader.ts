import { readPlan, SIZE_LIMITS } from "@slalom/formats";
import { describeError } from "@slalom/runtime";
import { BOUND, isLegalPlan, PLAN_LENGTH, type Plan } from "@slalom/sim";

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

/** Finds the plans in a program's output: one JSON plan a line as they come, or else one plan file as a whole. */
export class PlanReader {
  /** What was wrong with the last thing that looked like a plan. */
  problem: string | undefined;
  /** The output since the last legal plan, and where its unfinished line starts. */
  private unused = Buffer.alloc(0);
  private lineStart = 0;
  private hasPlan = false;

  constructor(private readonly onPlan: (plan: Plan) => void) {}

  get isFlooded(): boolean {
    return this.unused.length > SIZE_LIMITS.plan;
  }

  write(chunk: Buffer): void {
    this.unused = Buffer.concat([this.unused, chunk]);
    for (let end = this.findLineEnd(); end >= 0; end = this.findLineEnd()) {
      const isPlan = end - this.lineStart > SHORTEST_PLAN_BYTES && this.read(this.unused.subarray(this.lineStart, end));
      if (isPlan) this.unused = this.unused.subarray(end + 1);
      this.lineStart = isPlan ? 0 : end + 1;
    }
  }

  end(): void {
    this.write(Buffer.of(NEWLINE));
    if (this.hasPlan) return;
    if (this.unused.length > 1) this.read(this.unused.subarray(0, -1));
    else this.problem = "it printed nothing";
  }

  private findLineEnd(): number {
    return this.unused.indexOf(NEWLINE, this.lineStart);
  }

  private read(bytes: Buffer): boolean {
    let plan: Plan;
    try {
      plan = readPlan({ name: "its output", bytes }).map(Number);
    } catch (error) {
      this.problem = describeError(error);
      return false;
    }
    this.problem = whyIllegal(plan);
    if (this.problem) return false;
    this.hasPlan = true;
    this.onPlan(plan);
    return true;
  }
}
