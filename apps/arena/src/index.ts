export * from "./arena";
export { FAULT_KINDS, type FaultKind, type FaultOptions } from "./faults";
export * from "./listen";
export { DEFAULT_RIVALS, MAX_RIVALS } from "./roster";
export * from "./virtual-clock";
