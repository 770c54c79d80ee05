import { contestsRouter } from "./routers/contests";
import { gamesRouter } from "./routers/games";
import { liveRouter } from "./routers/live";
import { playgroundRouter } from "./routers/playground";
import { runsRouter } from "./routers/runs";
import { standingsRouter } from "./routers/standings";
import { router } from "./trpc";

/** Only the dashboard's own pages call these. `POLL` in the pages says when each router is asked again. */
export const appRouter = router({
  contests: contestsRouter,
  games: gamesRouter,
  live: liveRouter,
  playground: playgroundRouter,
  runs: runsRouter,
  standings: standingsRouter,
});

export type AppRouter = typeof appRouter;
