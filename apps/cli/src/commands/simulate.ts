import { isDeepStrictEqual } from "node:util";
import type { Command } from "@commander-js/extra-typings";
import { countRankedGames, getStandings } from "@slalom/db";
import { firstGameOption, gamesOption, rivalsOption } from "../options/arena";
import { faultsOf, withFaultOptions } from "../options/faults";
import { plannersOption, rivalOption } from "../options/planners";
import { dbOption, numberIn, policyOption, seedOption, threadsOption } from "../options/shared";
import { printStandings } from "../output/standings-table";
import { EXIT_INTERRUPTED, log, showProgress } from "../output/terminal";
import { PRACTICE_USER } from "../practice-user";
import { limitHeapGrowth } from "../processes/heap-growth";
import { interruption } from "../processes/signals";
import { loadSettings, refuseSecretsIn } from "../settings";
import { simulate } from "../simulation";
import { withDatabase } from "../with-database";

const MAX_PLANNERS_IN_NAME = 120;

export function register(program: Command): void {
  const command = program
    .command("simulate")
    .description("play a whole contest against the rivals on a virtual clock, into the database")
    .addOption(gamesOption)
    .addOption(firstGameOption)
    .option("--seconds <s>", "our planner's budget; the rivals' scale with it", numberIn(0.001, 10), 0.3)
    .addOption(seedOption)
    .addOption(rivalsOption)
    .addOption(rivalOption)
    .addOption(plannersOption)
    .addOption(policyOption)
    .addOption(threadsOption)
    .option("--name <name>", "the contest's name")
    .addOption(dbOption);
  withFaultOptions(command).action((options) =>
    withDatabase(options.db, async (db, file) => {
      limitHeapGrowth();
      refuseSecretsIn(options.planner, await loadSettings());
      const signal = interruption();
      const name =
        options.name ??
        `Simulation of ${options.planner.join(" + ").slice(0, MAX_PLANNERS_IN_NAME)} at ${options.seconds} s, seed ${options.seed}`;
      const progress = showProgress(options.games);
      const simulation = { ...options, db, name, signal, faults: faultsOf(options), onProgress: progress.update };
      const { contestId, arenaStandings } = await simulate(simulation).finally(() => progress.stop());

      const standings = await getStandings(db, contestId);
      printStandings(standings.standings, PRACTICE_USER.id);
      log(
        `${signal.aborted ? "Interrupted. " : ""}Stored ${await countRankedGames(db, contestId)} games as contest ${contestId} in ${file}`,
      );
      if (signal.aborted) process.exitCode = EXIT_INTERRUPTED;
      else if (!isDeepStrictEqual(standings.standings, arenaStandings))
        throw new Error("the stored standings differ from the arena's");
    }),
  );
}
