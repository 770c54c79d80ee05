import type { AnyTRPCProcedure } from "@trpc/server";
import type { ChangeKind, QueriesByChange } from "./changes";
import { contestsRouter } from "./routers/contests";
import { gamesRouter } from "./routers/games";
import { liveRouter } from "./routers/live";
import { playgroundRouter } from "./routers/playground";
import { runsRouter } from "./routers/runs";
import { standingsRouter } from "./routers/standings";
import { dependsOn, type Meta, router } from "./trpc";

export const appRouter = router({
  contests: contestsRouter,
  games: gamesRouter,
  live: liveRouter,
  playground: playgroundRouter,
  runs: runsRouter,
  session: dependsOn("nothing").query(({ ctx: { role, hasLogin } }) => ({ role, hasLogin })),
  standings: standingsRouter,
});

export type AppRouter = typeof appRouter;

export function listQueriesByChange(): QueriesByChange {
  // At run time tRPC keeps the procedures flat, under their full paths.
  const procedures = Object.entries(appRouter._def.procedures) as [string, AnyTRPCProcedure][];
  const list = (kind: ChangeKind): string[] =>
    procedures.filter(([, { _def }]) => (_def.meta as Meta | undefined)?.dependsOn === kind).map(([path]) => path);
  return { live: list("live"), history: list("history"), runs: list("runs") };
}
