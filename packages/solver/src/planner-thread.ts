/** The entry point of a planner thread. */
import { BroadcastChannel, type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { makeRandom } from "@slalom/sim";
import type { PolicyName } from "./names";
import { runPlanner } from "./planner";
import { PLANNERS } from "./planners";
import { chooseOptional } from "./policies";
import type { Assignment, Report, TargetRequest, ThreadSetup } from "./thread-messages";
import { lowerThreadPriority } from "./thread-priority";

const { heartbeat, isBackground } = workerData as ThreadSetup;
if (isBackground) lowerThreadPriority();

const beat = (): unknown => Atomics.add(heartbeat, 0, 1);
const report = (message: Report): void => parentPort?.postMessage(message);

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
      return Number(Atomics.load(deadline, 0) - process.hrtime.bigint()) / 1e6;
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
