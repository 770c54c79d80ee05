// What `import ... from "slalom"` gives. Everything here is promised to keep working in later releases.
export { type Body, CallError, type CallErrorCode, type ClientOptions, GameClient, type Reply } from "@slalom/protocol";
export { type Evaluation, evaluate, type Game, type Plan, type Point, parseGame } from "@slalom/sim";
export { type PlannerName, PlannerPool, type ScoredPlan, type SolveOptions } from "@slalom/solver";
