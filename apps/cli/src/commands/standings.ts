import { Command } from "@commander-js/extra-typings";
import { describeGaps, findContest, getStandings, resolveContest } from "@slalom/db";
import { makeRankingBody } from "@slalom/protocol";
import { contestOption, dbOption } from "../options/shared";
import { printStandings } from "../output/standings-table";
import { log, printJson, warn } from "../output/terminal";
import { readDatabase } from "../with-database";

export const command = new Command("standings")
  .description("print each player's place and total rank points in a contest")
  .option("--json", "print JSON, in the form of the server's `ranking` response")
  .addOption(contestOption)
  .addOption(dbOption)
  .action((options) =>
    readDatabase(options.db, async (db) => {
      // The server also answers before the first game, with an empty ranking.
      if (options.json && options.contest === undefined && !(await findContest(db)))
        return printJson(makeRankingBody(0, []));
      const contest = await resolveContest(db, options.contest);
      const { gameId, standings } = await getStandings(db, contest.id);
      if (contest.discrepancy) warn(`these differ from the server's standings: ${contest.discrepancy}`);
      if (options.json) return printJson(makeRankingBody(gameId, standings));
      log(`${contest.name}, ${gameId === 0 ? "before its first result" : `after game ${gameId}`}`);
      const gaps = await describeGaps(db, contest.id);
      if (gaps) log(gaps);
      printStandings(standings, contest.player);
    }),
  );
