export {
  describeError,
  formatCommand,
  formatCount,
  InputError,
  quoteForShell,
  UnavailableError,
} from "@slalom/runtime";
export * from "./evaluate";
export * from "./game";
export * from "./generate";
export * from "./motion";
export * from "./near-misses";
export * from "./random";
export * from "./ranking";
export * from "./standings";
export * from "./wire";
