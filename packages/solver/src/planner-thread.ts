/** The entry point of a planner thread. */
import { BroadcastChannel, type MessagePort, parentPort, receiveMessageOnPort } from "node:worker_threads";
import { makeRandom } from "@slalom/sim";
import type { PolicyName } from "./names";
import { runPlanner } from "./planner";
import { PLANNERS } from "./planners";
import { chooseOptional } from "./policies";
import { applyPriority, beat, report } from "./this-thread";
import { type Assignment, readTimeLeft, type TargetRequest } from "./thread-messages";

applyPriority();
parentPort?.on("message", (request: Assignment | TargetRequest) => {
  beat();
  if (!("policy" in request)) return plan(request);
  const { id, policy, required, seed } = request;
  report({ id, target: chooseOptional(policy as PolicyName, required, makeRandom(seed)) });
});
beat();

function plan({ id, game, planner, seed, settings, index, deadline }: Assignment): void {
  const channel = new BroadcastChannel(id);
  runPlanner(PLANNERS[planner], {
    game,
    seed,
    settings,
    timeLeft: () => {
      beat();
      return readTimeLeft(deadline);
    },
    peers: {
      index,
      broadcast: (message) => channel.postMessage(message),
      receive: () => receiveMessageOnPort(channel as unknown as MessagePort)?.message,
    },
    onPlan: (plan) => report({ id, plan }),
  });
  channel.close();
  report({ id });
}
