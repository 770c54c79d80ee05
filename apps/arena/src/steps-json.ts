import { PLAN_LENGTH, type Step } from "@slalom/sim";
import { AsciiWriter } from "./ascii-writer";

/** Four numbers of at most 24 characters, and the rest of a replay's step, with room to spare. */
const MAX_STEP_BYTES = 200;

const writer = new AsciiWriter(PLAN_LENGTH * MAX_STEP_BYTES);

/**
 * The `result` of a reply: the JSON of each step's `makeStepBody`, and in a replay also which targets are left. Made from
 * objects, it would take nearly half of a busy arena's time.
 */
export function makeStepsJson(steps: readonly Step[], { isReplay = false } = {}): string {
  steps.forEach(({ p, v, score, nextRequired, takenOptional }, i) => {
    if (i > 0) writer.text(",");
    writer.text('{"p":{"x":"').computed(p.x).text('","y":"').computed(p.y);
    writer.text('"},"v":{"x":"').computed(v.x).text('","y":"').computed(v.y);
    writer.text('"},"score":').text(String(score));
    if (isReplay) writer.text(',"target":').text(String(nextRequired)).text(',"opt":').text(String(takenOptional));
    writer.text("}");
  });
  return `[${writer.take()}]`;
}
