// What `import ... from "slalom"` gives. Everything here is promised to keep working in later releases.
export { type Body, CallError, type CallErrorCode, type ClientOptions, GameClient, type Reply } from "@slalom/protocol";
export {
  compareScores,
  type Evaluation,
  evaluate,
  type Game,
  makeRandom,
  type Plan,
  type Point,
  parseGame,
  rankGame,
  rankPoints,
} from "@slalom/sim";
export {
  type Family,
  generateGame,
  generateGames,
  type PlannerName,
  PlannerPool,
  type ScoredPlan,
  type SolveOptions,
} from "@slalom/solver";
