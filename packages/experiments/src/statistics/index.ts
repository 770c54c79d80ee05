// The part of experiments that uses no module of Node, so that the dashboard's pages can import it too.

export { formatValues, type Parameter } from "../tuning/parameters";
export * from "./bench-summary";
export * from "./comparison";
export * from "./findings";
export * from "./intervals";
export * from "./rematch-summary";
export * from "./run-summary";
export * from "./run-table";
export * from "./sequential-test";
export * from "./side-names";
export * from "./tuning-summary";
export * from "./verdict";
