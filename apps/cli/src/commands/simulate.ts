import { isDeepStrictEqual } from "node:util";
import type { Command } from "@commander-js/extra-typings";
import { getStandings } from "@slalom/db";
import { gamesOption, rivalsOption } from "../arena-options";
import { faultsOf, withFaultOptions } from "../fault-options";
import { keepHeapFlat } from "../flat-heap";
import { interruption } from "../interrupt";
import { dbOption, numberIn, plannerOption, policyOption, seedOption, threadsOption } from "../options";
import { PRACTICE_USER } from "../practice-user";
import { simulate } from "../simulate/simulate";
import { printStandings } from "../standings-table";
import { EXIT_INTERRUPTED, log, showProgress } from "../terminal";
import { withDatabase } from "../with-database";

export function register(program: Command): void {
  const command = program
    .command("simulate")
    .description("play a whole contest against the rivals on a virtual clock, into the database")
    .addOption(gamesOption)
    .option("--seconds <s>", "our planner's budget; the rivals' scale with it", numberIn(0.001, 10), 0.3)
    .addOption(seedOption)
    .addOption(rivalsOption)
    .addOption(plannerOption)
    .addOption(policyOption)
    .addOption(threadsOption)
    .option("--name <name>", "the contest's name")
    .addOption(dbOption);
  withFaultOptions(command).action((options) =>
    withDatabase(options.db, async (db, file) => {
      keepHeapFlat();
      const signal = interruption();
      const name = options.name ?? `Simulation of ${options.planner} at ${options.seconds} s, seed ${options.seed}`;
      const progress = showProgress(options.games);
      const simulation = { ...options, db, name, signal, faults: faultsOf(options), onProgress: progress.update };
      const { contestId, arenaStandings } = await simulate(simulation).finally(() => progress.stop());

      const standings = await getStandings(db, contestId);
      printStandings(standings.standings, PRACTICE_USER.id);
      log(
        `${signal.aborted ? "Interrupted. " : ""}Stored ${standings.gameId} games as contest ${contestId} in ${file}`,
      );
      if (signal.aborted) process.exitCode = EXIT_INTERRUPTED;
      else if (!isDeepStrictEqual(standings.standings, arenaStandings))
        throw new Error("the stored standings differ from the arena's");
    }),
  );
}
