import { contestsRouter } from "./routers/contests";
import { gamesRouter } from "./routers/games";
import { liveRouter } from "./routers/live";
import { playgroundRouter } from "./routers/playground";
import { runsRouter } from "./routers/runs";
import { standingsRouter } from "./routers/standings";
import { procedure, router } from "./trpc";

export const appRouter = router({
  contests: contestsRouter,
  games: gamesRouter,
  live: liveRouter,
  playground: playgroundRouter,
  runs: runsRouter,
  session: procedure.query(({ ctx: { role, hasLogin } }) => ({ role, hasLogin })),
  standings: standingsRouter,
});

export type AppRouter = typeof appRouter;
