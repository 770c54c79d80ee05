// Prints one hash of every plan that raceline finds in a few games, on a clock that counts the planner's looks at it.
// The hash is the same on any machine, so a change that keeps the hash has not changed how the planner plays these games.
import { createHash } from "node:crypto";
import { generateGames } from "@slalom/solver";
import { runPlanner, type ScoredPlan } from "../packages/solver/src/planner";
import { raceline } from "../packages/solver/src/raceline/raceline";

/** About a second of work for each thread, which reaches every stage of the planner. */
const LOOKS = 1500;

const hash = createHash("sha256");
let numPlans = 0;
const onPlan = ({ plan }: ScoredPlan): void => {
  hash.update(plan.join());
  numPlans++;
};

for (const { game } of generateGames(6, 1)) {
  // Two threads play in turn. The second gets the first one's messages after a third of its own time.
  const messages: unknown[] = [];
  for (const index of [0, 1]) {
    const inbox = messages.splice(0);
    let left = LOOKS;
    const peers = {
      index,
      broadcast: (message: unknown) => void messages.push(message),
      receive: () => (left < (2 / 3) * LOOKS ? inbox.shift() : undefined),
    };
    runPlanner(raceline, { game, seed: 1, timeLeft: () => left--, peers, onPlan });
  }
}
console.log(`Signature ${hash.digest("hex").slice(0, 16)}, of ${numPlans} plans`);
