import { Command } from "@commander-js/extra-typings";
import { findGame, listChosenGames, resolveContest } from "@slalom/db";
import { GameClient, RATE_LIMIT_MS } from "@slalom/protocol";
import { formatCount } from "@slalom/runtime";
import { contestOption, dbOption, integerIn, lastOption, lostOption } from "../options/shared";
import { log, print } from "../output/terminal";
import { loadSettings, requireCredentials } from "../settings";
import { editDatabase } from "../with-database";

export const command = new Command("fetch")
  .description("fetch a contest's missing plans and targets, while GAME_SERVER still has them")
  .addOption(contestOption)
  .addOption(lostOption)
  .addOption(lastOption)
  .option("--top <n>", "only the plans of each game's N best rivals (default: every rival)", integerIn(1, 1_000_000))
  .addOption(dbOption)
  .action(async ({ top = Infinity, ...options }) => {
    const credentials = requireCredentials(await loadSettings());
    const { fetchOnRequest, listMissingPlans } = await import("@slalom/bot/fetch-plans");
    const { makeFetch } = await import("@slalom/bot/http");
    const client = new GameClient({ ...credentials, fetch: makeFetch(credentials.server) });
    await editDatabase(options.db, async (db) => {
      const contest = await resolveContest(db, options.contest);
      client.interval = RATE_LIMIT_MS * contest.timeScale;
      const total = { missing: 0, stored: 0 };
      for (const { id } of (await listChosenGames(db, contest, options)).reverse()) {
        const game = await findGame(db, contest.id, id);
        const plans = game?.isRanked ? listMissingPlans(game, contest.player, { rivals: top, ours: Infinity }) : [];
        if (!game || plans.length === 0) continue;
        if (total.missing === 0) log("Fetching the newest games first. You can stop with Ctrl-C and go on later.");
        const numStored = await fetchOnRequest(db, client, game, plans);
        log(`Game ${id}: ${numStored} of ${formatCount(plans.length, "missing plan")}`);
        total.missing += plans.length;
        total.stored += numStored;
      }
      const absent = total.missing > total.stored ? `. The server lacks ${total.missing - total.stored}` : "";
      print(`Fetched ${formatCount(total.stored, "plan")} for contest ${contest.id}${absent}`);
    });
  });
