export * from "./analysis";
export * from "./paddock";
export * from "./side";
export * from "./trial";
