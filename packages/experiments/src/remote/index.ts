export * from "./dispatcher";
export * from "./remote-solver";
export * from "./worker";
