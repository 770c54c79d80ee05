import {
  findCountedPlan,
  findGame,
  findHeartbeat,
  getTeamSettings,
  listIncidents,
  listStartPlanners,
  readBotHealth,
  readBotStatus,
  saveTeamSettings,
} from "@slalom/db";
import { formatPlanner, POLICY_NAMES, parseBuiltInPlanner } from "@slalom/solver";
import * as z from "zod";
import { describeSubmissions } from "../analyses/explain-game";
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

  /** A page that is rendered on the server starts from these, so that it does not read everything again on connecting. */
  versions: dependsOn("nothing").query(({ ctx }) => ctx.changes.latest ?? null),

  /** For the alarm on every page, so it answers even when the database is damaged. */
  health: dependsOn("live").query(async ({ ctx: { db, dbFile } }) => {
    const { state, detail, advice, heardAt, contestId } = await readBotStatus(db, dbFile);
    const incidents = await listIncidents(db, RECENT_INCIDENTS).catch(() => []);
    const warningTimes = incidents.filter(({ kind }) => kind === "warning").map(({ at }) => at);
    return { state, detail, advice, heardAt, contestId, warningTimes };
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
        plan: game.draft ?? findCountedPlan(game, contest.player, contest.player),
        submissions: describeSubmissions(game),
        rank: game.results.find(({ player }) => player === contest.player)?.rank ?? null,
      }
    );
  }),

  bot: dependsOn("live").query(async ({ ctx: { db, dbFile } }) => {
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
