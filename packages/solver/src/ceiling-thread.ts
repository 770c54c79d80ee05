/** The entry point of a thread that computes one ceiling. */
import { parentPort, workerData } from "node:worker_threads";
import { computeCeiling } from "./ceiling/compute-ceiling";
import { applyPriority } from "./this-thread";

applyPriority();
parentPort?.postMessage(computeCeiling(workerData.game));
