import { renameSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { getOwnBuild } from "@slalom/solver";
import { scratch } from "./scratch";

const FAULTS = {
  crash: 'throw new Error("out of luck")',
  hang: "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)",
  giveUp: "return parentPort.postMessage({ id: assignment.id })",
};

/** A planner thread that crashes, hangs or gives up with no plan on its first `times` assignments, counted across replacements. */
export function faultyThread(fault, times = 1) {
  const file = scratch("thread.mjs");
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
  return file;
}

/** A build for a `Runner`, whose planner thread is `faultyThread`. */
export function faultyBuild(fault, times = 1) {
  const file = faultyThread(fault, times);
  const folder = dirname(file);
  writeFileSync(join(folder, "package.json"), '{"type":"module"}');
  renameSync(file, join(folder, "planner-thread.js"));
  return { ...getOwnBuild(), folder, version: fault };
}
