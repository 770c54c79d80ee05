import {
  findCountedPlan,
  findGame,
  findPlayedContestId,
  listIncidents,
  readHistoryVersion,
  readRunsVersion,
} from "@slalom/db";
import { commandBot } from "@slalom/db/bot-control";
import { readBotStatus } from "@slalom/db/bot-status";
import { formatCommand } from "@slalom/runtime";
import * as z from "zod";
import { describeSubmissions } from "../analyses/submissions";
import { toSentence } from "../describe-failure";
import { contestProcedure, procedure, router } from "../trpc";

const RECENT_INCIDENTS = 50;

/** What changes from moment to moment. Pages poll these queries. */
export const liveRouter = router({
  /**
   * For every open page. A version changes whenever that kind of data does. It answers even when the database is
   * damaged, since the alarm depends on it. It gives the time, because a viewer's clock may be off.
   */
  pulse: procedure.query(async ({ ctx: { db, dbFile, role, hasLogin, rememberBriefly } }) => {
    const shared = await rememberBriefly(["pulse"], async () => ({
      status: await readBotStatus(dbFile),
      playedId: (await findPlayedContestId(db, dbFile).catch(() => null)) ?? null,
      historyVersion: await readHistoryVersion(db).catch(() => "unreadable"),
      runsVersion: await readRunsVersion(db).catch(() => "unreadable"),
    }));
    return { ...shared, role, hasLogin, command: formatCommand(), now: Date.now() };
  }),

  /** The contest's latest game, with the plan that would count if it ended now. */
  game: contestProcedure.query(({ ctx: { db, contest, rememberBriefly } }) =>
    rememberBriefly(["game", contest.id], async () => {
      const game = await findGame(db, contest.id);
      if (!game) return null;
      const { id: gameId, seenStartAt: startAt, targets, isRevealed, isRanked, ownOptional } = game;
      const submissions = describeSubmissions(game);
      // An early plan's stored score is from before the reveal, so the plans are compared on the targets known now.
      const leading = submissions.findLastIndex(({ improvement }) => improvement && improvement !== "nothing");
      const plan = isRanked ? findCountedPlan(game, contest.player, contest.player) : game.submissions[leading]?.plan;
      const result = game.results.find(({ player }) => player === contest.player);
      return { gameId, startAt, targets, isRevealed, isRanked, ownOptional, submissions, plan, result };
    }),
  ),

  incidents: procedure.query(({ ctx }) => listIncidents(ctx.db, RECENT_INCIDENTS)),

  /** The bot checks the choice, and takes no program that it does not already have. */
  choose: procedure
    .input(
      z
        .object({ isPaused: z.boolean(), planners: z.array(z.string()).nullable(), policy: z.string().nullable() })
        .partial(),
    )
    .mutation(async ({ ctx, input }) => toSentence(await commandBot(ctx.dbFile, { ...input, kind: "choose" }))),
});
