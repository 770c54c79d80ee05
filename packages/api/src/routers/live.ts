import {
  findGame,
  findHeartbeat,
  getTeamSettings,
  listIncidents,
  plannersOf,
  planOf,
  readBotHealth,
  saveTeamSettings,
} from "@slalom/db";
import { InputError } from "@slalom/sim";
import { PLANNER_NAMES, POLICY_NAMES } from "@slalom/solver";
import { z } from "zod";
import type { QueriesByChange } from "../changes";
import { action, contestDependsOn, dependsOn, router } from "../trpc";

const RECENT_INCIDENTS = 50;

/** What changes from moment to moment. */
export const liveRouter = router({
  /** With the dashboard's time, since a viewer's clock may be off. The first event also says which queries to run again. */
  changes: action(z.unknown().optional()).subscription(async function* ({ ctx, signal }) {
    let queries: QueriesByChange | undefined = ctx.queries;
    for await (const versions of ctx.changes.watch(signal)) {
      yield { ...versions, now: Date.now(), ...(queries && { queries }) };
      queries = undefined;
    }
  }),

  game: contestDependsOn("live").query(async ({ ctx: { db, contest } }) => {
    const game = await findGame(db, contest.id);
    return (
      game && {
        gameId: game.id,
        startAt: game.seenStartAt,
        targets: game.targets,
        isRevealed: game.isRevealed,
        ownOptional: game.ownOptional,
        plan: game.draft ?? planOf(game, contest.player, contest.player),
        submissions: game.submissions.map(({ plan, ...submission }) => ({ ...submission, hasPlan: plan !== null })),
        rank: game.results.find(({ player }) => player === contest.player)?.rank ?? null,
      }
    );
  }),

  bot: dependsOn("live").query(async ({ ctx: { db, dbFile } }) => ({
    health: await readBotHealth(db, dbFile),
    heartbeat: await findHeartbeat(db, dbFile),
    planners: plannersOf(await findHeartbeat(db, dbFile)),
    orders: await getTeamSettings(db),
    incidents: await listIncidents(db, RECENT_INCIDENTS),
  })),

  order: action(
    z
      .object({
        isPaused: z.boolean(),
        planner: z.string().nullable(),
        policy: z.enum(POLICY_NAMES).nullable(),
      })
      .partial(),
  ).mutation(async ({ ctx: { db, dbFile }, input }) => {
    const choices = [null, undefined, ...PLANNER_NAMES, ...plannersOf(await findHeartbeat(db, dbFile))];
    if (!choices.includes(input.planner))
      throw new InputError("the planner must be built in, or one that the bot was started with");
    await saveTeamSettings(db, input);
  }),
});
