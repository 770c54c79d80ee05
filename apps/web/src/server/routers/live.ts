import {
  findGame,
  findHeartbeat,
  getTeamSettings,
  listIncidents,
  planOf,
  readBotHealth,
  saveTeamSettings,
} from "@slalom/db";
import { PLANNER_NAMES, POLICY_NAMES } from "@slalom/solver";
import { z } from "zod";
import { contestProcedure, procedure, router } from "../trpc";

const RECENT_INCIDENTS = 50;

/** What changes from moment to moment. */
export const liveRouter = router({
  /** With the dashboard's time, since a viewer's clock may be off. */
  changes: procedure.subscription(async function* ({ ctx, signal }) {
    for await (const versions of ctx.changes.watch(signal)) yield { ...versions, now: Date.now() };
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
        plan: game.draft ?? planOf(game, contest.player, contest.player),
        submissions: game.submissions.map(({ plan, ...submission }) => submission),
        rank: game.results.find(({ player }) => player === contest.player)?.rank ?? null,
      }
    );
  }),

  bot: procedure.query(async ({ ctx: { db, dbFile } }) => ({
    health: await readBotHealth(db, dbFile),
    heartbeat: await findHeartbeat(db, dbFile),
    orders: await getTeamSettings(db),
    incidents: await listIncidents(db, RECENT_INCIDENTS),
  })),

  order: procedure
    .input(
      z
        .object({
          isPaused: z.boolean(),
          planner: z.enum(PLANNER_NAMES).nullable(),
          policy: z.enum(POLICY_NAMES).nullable(),
        })
        .partial(),
    )
    .mutation(({ ctx, input }) => saveTeamSettings(ctx.db, input)),
});
