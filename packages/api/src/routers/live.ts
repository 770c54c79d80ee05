import {
  findCountedPlan,
  findGame,
  findHeartbeat,
  findPlayedContestId,
  getTeamSettings,
  listIncidents,
  listStartPlanners,
  readBotHealth,
  readBotStatus,
  readHistoryVersion,
  readRunsVersion,
  saveTeamSettings,
} from "@slalom/db";
import { formatCommand } from "@slalom/runtime";
import { formatPlanner, POLICY_NAMES, parseBuiltInPlanner } from "@slalom/solver";
import * as z from "zod";
import { describeSubmissions } from "../analyses/explain-game";
import { action, contestProcedure, procedure, router } from "../trpc";

const RECENT_INCIDENTS = 50;

/** What changes from moment to moment. */
export const liveRouter = router({
  /**
   * What every open page polls. A version changes whenever that kind of data does. It answers even when the database is
   * damaged, since the alarm depends on it. It gives the time, because a viewer's clock may be off.
   */
  pulse: procedure.query(async ({ ctx: { db, dbFile, role, hasLogin, rememberBriefly } }) => {
    const shared = await rememberBriefly(["pulse"], async () => ({
      status: await readBotStatus(db, dbFile),
      playedId: (await findPlayedContestId(db, dbFile).catch(() => null)) ?? null,
      historyVersion: await readHistoryVersion(db).catch(() => "unreadable"),
      runsVersion: await readRunsVersion(db).catch(() => "unreadable"),
    }));
    return { ...shared, role, hasLogin, command: formatCommand(), now: Date.now() };
  }),

  game: contestProcedure.query(async ({ ctx: { db, contest } }) => {
    const game = await findGame(db, contest.id);
    return (
      game && {
        gameId: game.id,
        startAt: game.seenStartAt,
        targets: game.targets,
        isRevealed: game.isRevealed,
        ownOptional: game.ownOptional,
        plan: game.draft ?? findCountedPlan(game, contest.player, contest.player),
        submissions: describeSubmissions(game),
        rank: game.results.find(({ player }) => player === contest.player)?.rank ?? null,
      }
    );
  }),

  bot: procedure.query(async ({ ctx: { db, dbFile } }) => {
    const heartbeat = await findHeartbeat(db, dbFile);
    return {
      health: await readBotHealth(db, dbFile),
      heartbeat,
      planners: listStartPlanners(heartbeat),
      orders: await getTeamSettings(db),
      incidents: await listIncidents(db, RECENT_INCIDENTS),
    };
  }),

  order: action(
    z
      .object({
        isPaused: z.boolean(),
        planner: z.string().nullable(),
        policy: z.enum(POLICY_NAMES).nullable(),
      })
      .partial(),
  ).mutation(async ({ ctx: { db, dbFile }, input }) => {
    const { planner } = input;
    // A browser may choose a program only among those that the bot was started with.
    const isChecked = planner == null || listStartPlanners(await findHeartbeat(db, dbFile)).includes(planner);
    await saveTeamSettings(db, isChecked ? input : { ...input, planner: formatPlanner(parseBuiltInPlanner(planner)) });
  }),
});
