export type { Archive } from "./archive";
export * from "./read-history";
export { EXPORT_KINDS, type HistorySource, writeHistory } from "./write-history";
