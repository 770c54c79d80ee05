import { isDeepStrictEqual } from "node:util";
import type { Command } from "@commander-js/extra-typings";
import { openArena, VirtualClock } from "@slalom/arena";
import { runBot } from "@slalom/bot";
import { countRankedGames, getStandings } from "@slalom/db";
import { simulate } from "@slalom/experiments/simulation";
import { formatCount } from "@slalom/sim";
import { enterRivals, logFailure, openPortfolio, warnIfBotIsPlaying } from "../local-planners";
import { firstGameOption, gamesOption, rivalsOption } from "../options/arena";
import { addFaultOptions, parseFaults } from "../options/faults";
import { plannersOption, rivalOption } from "../options/planners";
import { dbOption, numberIn, policyOption, seedOption, startUpOption, threadsOption } from "../options/shared";
import { printStandings } from "../output/standings-table";
import { EXIT_INTERRUPTED, log, showProgress } from "../output/terminal";
import { PRACTICE_PLAYERS, PRACTICE_USER } from "../practice-user";
import { limitHeapGrowth } from "../processes/heap-growth";
import { watchInterruption } from "../processes/signals";
import { loadSettings, refuseSecretsIn } from "../settings";
import { withDatabase } from "../with-database";

const MAX_PLANNERS_IN_NAME = 120;

export function register(program: Command): void {
  const command = program
    .command("simulate")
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
    .addOption(threadsOption)
    .option("--name <name>", "the contest's name")
    .addOption(dbOption);
  addFaultOptions(command).action((options) =>
    withDatabase(options.db, async (db, file) => {
      limitHeapGrowth();
      refuseSecretsIn(options.planner, await loadSettings());
      warnIfBotIsPlaying(file);
      const { games, firstGame, seconds, seed, rivals, planner: planners, policy, threads, startUp } = options;
      const signal = watchInterruption();
      const clock = new VirtualClock(Date.now());
      const defaultName = `Simulation of ${planners.join(" + ").slice(0, MAX_PLANNERS_IN_NAME)} at ${seconds} s, seed ${seed}`;
      const portfolio = openPortfolio(threads, "extra", startUp);
      const { entered, close } = enterRivals(options.rival, "extra", startUp, log);
      const arenaOptions = { rivals, games, seed, clock, players: PRACTICE_PLAYERS, faults: parseFaults(options) };
      const botOptions = { db, seed, signal, clock, backfill: games, strategy: { planners, policy } };
      const progress = showProgress(games);
      const { contestId, arenaStandings } = await simulate({
        ...options,
        db,
        planners,
        portfolio,
        entered,
        clock,
        name: options.name ?? defaultName,
        user: PRACTICE_USER,
        onFailure: (result) => logFailure(result.planner, result),
        openArena: (parts) => openArena({ ...parts, ...arenaOptions, firstGameId: firstGame }),
        runBot: (parts, { contest }) =>
          runBot({
            ...parts,
            ...botOptions,
            log: (line) => progress.update(Math.max(0, contest.lastEnded() - firstGame + 1), line),
          }),
      }).finally(() => {
        progress.stop();
        return Promise.all([portfolio.close(), close()]);
      });

      const { standings } = await getStandings(db, contestId);
      printStandings(standings, PRACTICE_USER.id);
      const numGames = await countRankedGames(db, contestId);
      log(
        `${signal.aborted ? "Interrupted. " : ""}Stored ${formatCount(numGames, "game")} as contest ${contestId} in ${file}`,
      );
      if (signal.aborted) process.exitCode = EXIT_INTERRUPTED;
      else if (!isDeepStrictEqual(standings, arenaStandings))
        throw new Error("the stored standings differ from the arena's");
    }),
  );
}
