/** The thread on which a live bot plays. Once it has loaded, it touches no file, terminal or database. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { systemClock as clock, describeError } from "@slalom/runtime";
import { GameClient } from "@slalom/protocol";
import { PlannerPool } from "@slalom/solver";
import { makeBotFetch } from "../connection/http";
import type { PlayerApi, PlayListener, Strategy } from "../contracts";
import { makeFallbackRunner } from "../play/fallback";
import { HostedPlanners, type HostOptions, type PlannerVersion } from "../play/hosted-planners";
import { PlannerVersions } from "../play/planner-versions";
import { describeFailure } from "../play/planners";
import { Player } from "../play/player";
import { Reporter } from "../play/reporter";
import { redact } from "../redact";
import { connect } from "../rpc";

export interface PlayThreadData extends Omit<HostOptions, "names"> {
  readonly server: string;
  readonly token: string;
  readonly strategy: Strategy;
  readonly seed: number;
  /** The version of the planners in the bot's own build. */
  readonly version: string;
}

export interface PlayThreadApi extends PlayerApi {
  /** Gets a version of the planners ready for the next game. */
  loadVersion(version: PlannerVersion): Promise<void>;
}

const { server, token, strategy, seed, version, ...hostOptions } = workerData as PlayThreadData;
let crash: unknown;

const api: PlayThreadApi = {
  async play(timeScale) {
    tryPrograms().catch(() => {});
    const refusal = await player.play(timeScale);
    if (crash) throw new Error(`an unexpected error: ${redact(describeError(crash), hostOptions.secrets)}`);
    return refusal;
  },
  stop: () => player.stop(),
  describe: () => player.describe(),
  setTeamSettings: (settings) => player.setTeamSettings(settings),
  callServer: (route, args, options) => player.callServer(route, args, options),
  loadVersion: async (wanted) => planners?.load(wanted),
};
const reporter = new Reporter(connect<PlayListener>(parentPort as MessagePort, api).remote);

const openPlanners = (source: PlannerVersion, onFailure: (cause: string) => void): HostedPlanners =>
  new HostedPlanners(source, { ...hostOptions, names: strategy.planners }, reporter, onFailure);
const planners = strategy.planners.length > 0 ? new PlannerVersions({ version }, openPlanners, reporter) : null;
// The fallback planner's thread starts now, so that it needs no disk when its turn comes.
const fallback = planners ? makeFallbackRunner(new PlannerPool({ threads: 1 }), clock, version) : undefined;
const client = new GameClient({ server, token, fetch: makeBotFetch(server) });
const player = new Player({ client, clock, planners, fallback, strategy, seed }, reporter);

// The bot still sends its last plan, and then ends with the error, so that `start` restarts it.
process.on("uncaughtException", (error) => {
  crash ??= error;
  void player.stop();
});

async function tryPrograms(): Promise<void> {
  const failed = (await planners?.current.tryPrograms()) ?? [];
  const causes = failed.map((result) => `in a test game at start-up, ${describeFailure(result)}`);
  for (const cause of causes) reporter.warn(cause);
  // A program that was only too slow for the short test may still be quick enough for a real game.
  const broken = failed.filter(({ failure }) => failure?.kind !== "overrun");
  if (planners && broken.length === strategy.planners.length)
    reporter.send((listener) => listener.programsFailed(causes.join("; ")));
}
