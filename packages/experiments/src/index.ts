export * from "./run-experiment";
