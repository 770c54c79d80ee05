import { readPlan, SIZE_LIMITS } from "@slalom/formats";
import { describeError, formatCount } from "@slalom/runtime";
import { hideCutSecrets } from "@slalom/runtime/secrets";
import { PLAN_LENGTH, type Plan } from "@slalom/sim";
import { whyIllegal } from "../check-game";
import { removeControls } from "./read-stderr";

/** A shorter text cannot hold 300 angles, and is not worth parsing. */
const SHORTEST_PLAN_BYTES = 2 * PLAN_LENGTH - 1;

/**
 * Where a program's standard output enters Slalom, with a character for each byte. It holds one JSON plan a line, or else
 * one plan file as a whole. Resolves with what is wrong with it, if anything is.
 */
export async function readPlans(
  chunks: AsyncIterable<string>,
  onPlan: (plan: Plan) => void,
  onFlood: () => void,
): Promise<string | undefined> {
  let hasPlan = false;
  const take = (text: string): boolean => {
    const plan = text.length < SHORTEST_PLAN_BYTES ? "" : parsePlan(Buffer.from(text, "latin1"));
    if (typeof plan === "string") return false;
    hasPlan = true;
    onPlan(plan);
    return true;
  };
  let sinceLastPlan = "";
  let unfinished = "";
  for await (const chunk of chunks) {
    const lines = (unfinished + chunk).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) sinceLastPlan = take(line) ? "" : `${sinceLastPlan}${line}\n`;
    if (sinceLastPlan.length + unfinished.length <= SIZE_LIMITS.plan) continue;
    onFlood();
    return `it printed over ${formatCount(SIZE_LIMITS.plan, "byte")} that are no plan`;
  }
  const whole = sinceLastPlan + unfinished;
  if (take(unfinished) || hasPlan || take(whole)) return undefined;
  if (whole === "") return "it printed nothing";
  // The reader's message quotes the output and cuts it, so it is made from a copy that has no secrets.
  const problem = parsePlan(Buffer.from(hideCutSecrets(removeControls(Buffer.from(whole, "latin1").toString()))));
  return typeof problem === "string" ? problem : "it printed no plan";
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
