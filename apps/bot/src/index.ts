export type * from "./play/planners";
export * from "./single-thread-bot";
