/** Tests the planners of this build, and has a running bot switch to them. The database is left alone, as it may be older. */
import { setTimeout as sleep } from "node:timers/promises";
import { isBotRunning } from "@slalom/db/bot-lock";
import { readStatusFile } from "@slalom/db/status-file";
import { InputError, UnavailableError } from "@slalom/runtime";
import { type Game, makeRandom } from "@slalom/sim";
import {
  chooseOptional,
  DEFAULT_PLANNER,
  FAMILY_NAMES,
  generateGame,
  makeBuiltInRunner,
  PLANNER_NAMES,
  PlannerPool,
  POLICY_NAMES,
  parseBuiltInPlanner,
  solverVersion,
} from "@slalom/solver";
import { PlannerStore } from "./planner-store";

/** A test game ends once it has lasted this long and a plan has scored. */
const SHORTEST_TEST_MS = 100;
/** A test game may be slow, because the bot is using the machine's cores. */
const LONGEST_TEST_MS = 20_000;
const ANSWER_MS = 15_000;
const POLL_MS = 25;

/** Returns the version, and whether it is new to the bot. Throws if a test game fails, and the bot then keeps its version. */
export async function reloadPlanners(
  dbFile: string,
  log: (line: string) => void,
): Promise<{ version: string; isNew: boolean }> {
  const heartbeat = isBotRunning(dbFile) ? readStatusFile(dbFile) : null;
  if (!heartbeat) throw new InputError(`no bot is running on ${dbFile}`);
  if (heartbeat.version === null) throw new InputError("the bot only watches, and has no planner to reload");
  const version = solverVersion();
  if (heartbeat.version === version) return { version, isNew: false };

  // A program is run anew for each game, so it needs no reload.
  const inUse = heartbeat.planner
    .split(" + ")
    .filter((text) => PLANNER_NAMES.some((name) => name === text.split(":")[0]));
  const games = makeTestGames(heartbeat.policy);
  for (const planner of inUse.length > 0 ? inUse : [DEFAULT_PLANNER]) {
    await playTestGames(planner, games);
    log(`Version ${version} of ${planner} scored in each of ${games.size} short test games.`);
  }
  await new PlannerStore(dbFile).offerOwnVersion();
  for (let waited = 0; readStatusFile(dbFile)?.version !== version; waited += POLL_MS) {
    if (waited > ANSWER_MS) throw new UnavailableError(`the bot has not loaded version ${version}: see its log`);
    await sleep(POLL_MS);
  }
  return { version, isNew: true };
}

/** One game of each kind that the bot meets, by a description of it. */
function makeTestGames(policyName: string): Map<string, Game> {
  const policy = POLICY_NAMES.find((name) => name === policyName);
  if (!policy) throw new Error(`the new version lacks the policy ${policyName}: the bot keeps its version`);
  const random = makeRandom(1);
  const game = generateGame("mixed", random);
  return new Map([
    ["no optional targets", { ...game, optional: [] }],
    ["only our own optional target", { ...game, optional: [chooseOptional(policy, game.required, random)] }],
    ...FAMILY_NAMES.map((family): [string, Game] => [
      `optional targets of the family ${family}`,
      generateGame(family, random),
    ]),
  ]);
}

/** Throws if the planner crashes, hangs or scores nothing in any of the games. */
async function playTestGames(planner: string, games: ReadonlyMap<string, Game>): Promise<void> {
  const failed = new AbortController();
  const pool = new PlannerPool({ threads: 1, onFailure: (cause) => failed.abort(cause) });
  const run = makeBuiltInRunner(pool, { ...parseBuiltInPlanner(planner), version: "" });
  try {
    for (const [description, game] of games) {
      const enough = new AbortController();
      const shortest = sleep(SHORTEST_TEST_MS);
      const onPlan = (): void => void shortest.then(() => enough.abort());
      const signal = AbortSignal.any([failed.signal, enough.signal]);
      const { best } = await run({ game, seed: 0, milliseconds: LONGEST_TEST_MS, signal, onPlan });
      const trouble = failed.signal.aborted
        ? `failed in a test game (${failed.signal.reason})`
        : "scored nothing in a test game";
      if (failed.signal.aborted || !best?.score)
        throw new Error(`the new ${planner} ${trouble} with ${description}: the bot keeps its version`);
    }
  } finally {
    await pool.close();
  }
}
