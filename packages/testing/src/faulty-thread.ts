import { writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { getOwnBuild } from "@slalom/solver";
import { scratch } from "./scratch";

const FAULTS = {
  crash: 'throw new Error("out of luck")',
  hang: "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)",
  giveUp: "return parentPort.postMessage({ id: assignment.id })",
};

/** A build whose planner thread crashes, hangs or gives up with no plan on its first `times` assignments, counted across replacements. */
export function faultyBuild(fault, times = 1) {
  const file = scratch("planner-thread.js");
  writeFileSync(join(dirname(file), "package.json"), '{"type":"module"}');
  writeFileSync(
    file,
    `import { appendFileSync, statSync } from "node:fs";
    import { parentPort } from "node:worker_threads";
    const on = parentPort.on.bind(parentPort);
    parentPort.on = (event, listener) => on(event, (assignment) => {
      const tally = ${JSON.stringify(`${file}.tally`)};
      appendFileSync(tally, ".");
      if (statSync(tally).size <= ${times}) ${FAULTS[fault]};
      listener(assignment);
    });
    await import(${JSON.stringify(pathToFileURL(resolve("packages/solver/dist/planner-thread.js")).href)});`,
  );
  return { ...getOwnBuild(), folder: dirname(file), version: fault };
}
