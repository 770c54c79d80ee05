/** The entry point of a thread that computes one ceiling. */
import { parentPort, workerData } from "node:worker_threads";
import { computeCeiling } from "./ceiling/compute-ceiling";
import { lowerThreadPriority } from "./thread-priority";

if (workerData.isBackground) lowerThreadPriority();
parentPort?.postMessage(computeCeiling(workerData.game));
