export { parsePlannerSide } from "./planner-side";
export * from "./run-experiment";
export { parseSide } from "./sides";
