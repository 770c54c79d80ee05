export { addWorkers } from "./live-workers";
export { runWorker } from "./worker";
