import { type Contest, describeDbError, findContest } from "@slalom/db";
import { InputError } from "@slalom/sim";
import { initTRPC, TRPCError } from "@trpc/server";
import superjson from "superjson";
import { z } from "zod";
import { type Role, VIEW_ONLY } from "./access";
import type { Services } from "./services";

const t = initTRPC
  .context<Services & { role: Role; hasLogin: boolean }>()
  .meta<{ needsTeam: boolean }>()
  .create({
    transformer: superjson,
    isDev: false,
    // A browser that hears nothing for a while reconnects, which also finds a connection that died silently.
    sse: { ping: { enabled: true, intervalMs: 2000 }, client: { reconnectAfterInactivityMs: 6000 } },
    errorFormatter: ({ shape, error }) => ({
      ...shape,
      message: error.cause instanceof z.ZodError ? z.prettifyError(error.cause) : describeDbError(error.cause ?? error),
    }),
  });

export const { router } = t;

/** A mutation is for the team alone, and anything else for viewers too, unless its `meta` says otherwise. */
export const procedure = t.procedure.use(async ({ ctx, type, meta, next }) => {
  if ((meta?.needsTeam ?? type === "mutation") && ctx.role !== "team")
    throw new TRPCError({ code: "FORBIDDEN", message: VIEW_ONLY });
  const result = await next();
  if (type === "mutation") ctx.changes.noteOwnWrite();
  if (!result.ok && result.error.cause instanceof InputError)
    throw new TRPCError({ code: "BAD_REQUEST", cause: result.error.cause });
  return result;
});

export const id = z.int32().nonnegative();

/** A procedure about one contest, which it finds in `ctx.contest`. */
export const contestProcedure = procedure.input(z.object({ contestId: id })).use(async ({ ctx, input, next }) => {
  const contest: Contest = found(await findContest(ctx.db, input.contestId), `contest ${input.contestId}`);
  return next({ ctx: { contest } });
});

export function found<T>(value: T | null | undefined, what: string): T {
  if (value === null || value === undefined)
    throw new TRPCError({ code: "NOT_FOUND", message: `There is no ${what}.` });
  return value;
}
