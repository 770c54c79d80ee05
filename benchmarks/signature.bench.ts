// Prints one hash of every plan that raceline finds in a few games, on a clock that counts the planner's looks at it.
// The hash is the same on any machine, so a change that keeps the hash has not changed what the planner does.
import { createHash } from "node:crypto";
import { generateGames } from "@slalom/solver";
import { runPlanner } from "../packages/solver/src/planner";
import { raceline } from "../packages/solver/src/raceline/raceline";

/** About a second and a half of work, which reaches every stage of the planner. */
const LOOKS = 2500;

const hash = createHash("sha256");
let numPlans = 0;
for (const { game } of generateGames(6, 1)) {
  let left = LOOKS;
  runPlanner(raceline, {
    game,
    seed: 1,
    timeLeft: () => left--,
    onPlan: ({ plan }) => {
      hash.update(plan.join());
      numPlans++;
    },
  });
}
console.log(`Signature ${hash.digest("hex").slice(0, 16)}, of ${numPlans} plans`);
