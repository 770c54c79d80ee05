export * from "./run-experiment";
export type { Progress, RunContext } from "./stored-run";
