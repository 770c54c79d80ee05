export * from "./read-history";
export { EXPORT_KINDS, writeHistory } from "./write-history";
