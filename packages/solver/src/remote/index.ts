export * from "./dispatcher";
export * from "./reinforce";
export * from "./worker";
