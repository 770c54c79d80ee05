import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "@commander-js/extra-typings";
import { isBotRunning, readStatusFile } from "@slalom/db";
import { InputError, makeRandom, UnavailableError } from "@slalom/sim";
import {
  chooseOptional,
  DEFAULT_PLANNER,
  generateGame,
  PLANNER_NAMES,
  type PlannerName,
  PlannerPool,
  POLICY_NAMES,
  solverVersion,
} from "@slalom/solver";
import { dbOption } from "../options/shared";
import { log, print } from "../output/terminal";
import { PlannerStore } from "../planner-store";
import { databaseFile } from "../settings";

/** Longer than it takes to notice a thread that hangs. */
const TEST_MS = 3000;
/** For a test game that gets little of a machine which the bot is using. */
const SLOW_TEST_MS = 20_000;
const ANSWER_MS = 15_000;
const POLL_MS = 100;

/** The launcher has built the current source by now, or failed. The database is left alone, as it may be older. */
export function register(program: Command): void {
  program
    .command("reload")
    .description("build and test the planners as they are now, and switch the running bot to them between two games")
    .addOption(dbOption)
    .action(async (options) => {
      const file = await databaseFile(options.db);
      const heartbeat = existsSync(file) && isBotRunning(file) ? readStatusFile(file) : null;
      if (!heartbeat) throw new InputError(`no bot is running on ${file}`);
      if (heartbeat.version === null) throw new InputError("the bot only watches, and has no planner to reload");
      const version = solverVersion();
      if (heartbeat.version === version)
        return print(`The bot already has version ${version}: no planner has changed.`);

      // A program is run anew for each game, so it needs no reload.
      const inUse = PLANNER_NAMES.filter((name) => heartbeat.planner.split(" + ").includes(name));
      for (const planner of inUse.length > 0 ? inUse : [DEFAULT_PLANNER])
        log(`Version ${version} of ${planner} scored ${await playTestGame(planner, heartbeat.policy)} in a test game.`);
      new PlannerStore(file).offerOwnVersion();
      for (let waited = 0; readStatusFile(file)?.version !== version; waited += POLL_MS) {
        if (waited > ANSWER_MS) throw new UnavailableError(`the bot has not loaded version ${version}: see its log`);
        await sleep(POLL_MS);
      }
      print(`The bot has loaded version ${version}, and plays it from its next game.`);
    });
}

/** Returns the score. Throws if the planner crashes, hangs or scores nothing. */
async function playTestGame(planner: PlannerName, policyName: string): Promise<number> {
  const refusal = (cause: string): Error => new Error(`the new ${planner} ${cause}: the bot keeps its version`);
  const policy = POLICY_NAMES.find((name) => name === policyName);
  if (!policy) throw refusal(`lacks the policy ${policyName}`);

  const random = makeRandom(1);
  const { optional, ...targets } = generateGame("mixed", random);
  const game = { ...targets, optional: [...optional.slice(1), chooseOptional(policy, targets.required, random)] };
  const failed = new AbortController();
  const pool = new PlannerPool({ threads: 1, onFailure: (cause) => failed.abort(cause) });
  for (const milliseconds of [TEST_MS, SLOW_TEST_MS]) {
    const { score } = await pool.solve({ game, planner, milliseconds, signal: failed.signal });
    if (failed.signal.aborted) throw refusal(`failed in a test game (${failed.signal.reason})`);
    if (score > 0) return score;
  }
  throw refusal("scored nothing in a test game");
}
