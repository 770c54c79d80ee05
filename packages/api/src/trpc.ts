import { findContest } from "@slalom/db";
import { InputError } from "@slalom/runtime";
import { initTRPC, TRPCError } from "@trpc/server";
import superjson from "superjson";
import * as z from "zod";
import { describeFailure } from "./describe-failure";
import type { Services } from "./services";

/** The team can do everything, and a viewer can only look. */
export type Role = "team" | "viewer";

export const VIEW_ONLY = "This login can only look. To change or run anything, log in with the team's password.";

const t = initTRPC
  .context<Services & { role: Role; hasLogin: boolean }>()
  .meta<{ needsTeam?: boolean }>()
  .create({
    transformer: superjson,
    isDev: false,
    errorFormatter: ({ shape, error }) => ({ ...shape, message: describeFailure(error.cause ?? error) }),
  });

export const { router } = t;

/** A mutation is for the team alone, and anything else for viewers too, unless its `meta` says otherwise. */
export const procedure = t.procedure.use(async ({ ctx, type, meta, next }) => {
  if ((meta?.needsTeam ?? type === "mutation") && ctx.role !== "team")
    throw new TRPCError({ code: "FORBIDDEN", message: VIEW_ONLY });
  const result = await next();
  if (!result.ok && result.error.cause instanceof InputError)
    throw new TRPCError({ code: "BAD_REQUEST", cause: result.error.cause });
  return result;
});

export const id = z.int32().nonnegative();

/** Starts a procedure about one contest, which the procedure finds in `ctx.contest`. */
export const contestProcedure = procedure.input(z.object({ contestId: id })).use(async ({ ctx, input, next }) => {
  const contest = found(await findContest(ctx.db, input.contestId), `contest ${input.contestId}`);
  return next({ ctx: { contest } });
});

/** Starts a query about a range of a contest's games. With no range, it is about every game. */
export const rangeProcedure = contestProcedure.input(z.object({ from: id.optional(), to: id.optional() }));

/** Pages show what is not found as gone, and not as a failure. */
export function found<T>(value: T | null | undefined, what: string): T {
  if (value === null || value === undefined)
    throw new TRPCError({ code: "NOT_FOUND", message: `There is no ${what}.` });
  return value;
}
