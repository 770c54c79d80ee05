/** The entry point of a planner thread. */
import { constants, setPriority } from "node:os";
import { BroadcastChannel, type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { runPlanner } from "./planner";
import { PLANNERS } from "./planners";
import type { Assignment, Report, ThreadSetup } from "./thread-messages";

const { heartbeat, isBackground } = workerData as ThreadSetup;
// Only on Linux does a priority belong to the thread, and not to the whole process.
if (isBackground && process.platform === "linux") setPriority(constants.priority.PRIORITY_LOW);

const report = (message: Report): void => parentPort?.postMessage(message);

parentPort?.on("message", ({ id, game, planner, seed, settings, index, deadline }: Assignment) => {
  const channel = new BroadcastChannel(id);
  runPlanner(PLANNERS[planner], {
    game,
    seed,
    settings,
    timeLeft: () => {
      Atomics.add(heartbeat, 0, 1);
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
});
