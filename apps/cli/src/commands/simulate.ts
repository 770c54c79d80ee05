import { isDeepStrictEqual } from "node:util";
import { Command } from "@commander-js/extra-typings";
import { openArena, VirtualClock } from "@slalom/arena";
import { makeBot } from "@slalom/bot";
import { countRankedGames, createContest, findLastRankedId, getStandings, reviseContest } from "@slalom/db";
import { openSimulation } from "@slalom/experiments/simulation";
import { GameClient } from "@slalom/protocol";
import { formatCount } from "@slalom/runtime";
import { watchInterruption } from "@slalom/runtime/supervisor";
import { MAX_GAME_ID } from "@slalom/sim";
import { countUsableCores, DEFAULT_PLANNER, describeTrouble, type PlannerResult } from "@slalom/solver";
import { warnIfBotIsPlaying } from "../local-planners";
import { firstGameOption, gamesOption, rivalsOption } from "../options/arena";
import { addFaultOptions, parseFaults } from "../options/faults";
import { plannersOption, rivalOption } from "../options/planners";
import { dbOption, numberIn, parseThreads, policyOption, seedOption, startUpOption } from "../options/shared";
import { printStandings } from "../output/standings-table";
import { EXIT_INTERRUPTED, log, showProgress, warn } from "../output/terminal";
import { PRACTICE_PLAYERS, PRACTICE_USER } from "../practice-user";
import { withDatabase } from "../with-database";

const MAX_PLANNERS_IN_NAME = 120;
/** The plan before the reveal only has to exist. */
const EARLY_PLAN_MS = 25;

export const command = new Command("simulate")
  .description("play a whole contest against simulated rivals with no waiting, and store it")
  .addOption(gamesOption)
  .addOption(firstGameOption)
  .option("--seconds <s>", "our planner's time for each game, which also limits the rivals", numberIn(0.001, 10), 0.3)
  .addOption(seedOption)
  .addOption(rivalsOption)
  .addOption(rivalOption)
  .addOption(plannersOption)
  .addOption(startUpOption)
  .addOption(policyOption)
  .option("--threads <n>", "our planner's threads (default: half of the cores; the rivals use the rest)", parseThreads)
  .option("--name <name>", "the contest's name")
  .addOption(dbOption);
addFaultOptions(command).action((options) =>
  withDatabase(options.db, async (db, file) => {
    warnIfBotIsPlaying(file);
    const { games, firstGame, seconds, seed, planner: planners, policy } = options;
    const { threads = Math.ceil(countUsableCores() / 2) } = options;
    const { id: player, token } = PRACTICE_USER;
    const signal = watchInterruption();
    const clock = new VirtualClock(Date.now());
    const faults = parseFaults(options);
    const lastGameId = Math.min(MAX_GAME_ID, firstGame + games - 1);
    const title = planners.join(" + ").slice(0, MAX_PLANNERS_IN_NAME);
    const { name = `Simulation of ${title} at ${seconds} s, seed ${seed}` } = options;
    const contest = { name, player, createdAt: clock.wall(), finalGameId: lastGameId };
    const { id: contestId } = await createContest(db, { ...contest, source: "simulated" });

    const failed = new Set<string>();
    const onFailure = (result: PlannerResult, who = result.planner): void => {
      if (!failed.has(who)) warn(`${who} failed: ${describeTrouble(result)}`);
      failed.add(who);
    };
    const warm = options.rivals > 0 ? [DEFAULT_PLANNER, ...planners] : planners;
    const simulation = await openSimulation({ ...options, warm, clock, onFailure });
    const arena = openArena({
      ...{ games, seed, clock, faults, firstGameId: firstGame, rivals: options.rivals, entered: options.rival },
      players: PRACTICE_PLAYERS,
      run: simulation.runRival,
      // From a budget of one second on, the rivals are at full strength.
      effort: Math.min(1, seconds),
      onRivalFailure: (rival, _, result) => onFailure(result, `the rival ${rival}`),
    });
    const fetch = async (url: string, init: RequestInit): Promise<Response> => {
      const response = await arena.handle(new Request(url, init));
      init.signal?.throwIfAborted();
      return response;
    };
    const progress = showProgress(games);
    const bot = makeBot({
      ...{ db, contestId, clock, seed, signal, threads, lastGameId, backfill: games, earlyPlanMs: EARLY_PLAN_MS },
      client: new GameClient({ server: "http://arena", token, clock, fetch }),
      strategy: { planners, policy },
      planners: simulation,
      log: (line) => progress.update(Math.max(0, arena.contest.lastEnded() - firstGame + 1), line),
    });
    await clock.run(bot.run()).finally(() => {
      progress.stop();
      return Promise.all([arena.close(), simulation.close()]);
    });
    await reviseContest(db, contestId, { finalGameId: (await findLastRankedId(db, contestId)) ?? 0 });

    const { standings } = await getStandings(db, contestId);
    printStandings(standings, player);
    const stored = formatCount(await countRankedGames(db, contestId), "game");
    log(`${signal.aborted ? "Interrupted. " : ""}Stored ${stored} as contest ${contestId} in ${file}`);
    if (signal.aborted) process.exitCode = EXIT_INTERRUPTED;
    else if (!isDeepStrictEqual(standings, arena.contest.standings))
      throw new Error("the stored standings differ from the arena's");
  }),
);
