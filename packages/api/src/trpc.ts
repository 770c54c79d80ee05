import { type Contest, type Database, describeDbError, findContest } from "@slalom/db";
import { InputError } from "@slalom/sim";
import { initTRPC, TRPCError } from "@trpc/server";
import superjson from "superjson";
import * as z from "zod";
import type { ChangeKind, QueriesByChange } from "./changes";
import { type Role, VIEW_ONLY } from "./roles";
import type { Services } from "./services";

type Dependency = ChangeKind | "nothing";

export interface Meta {
  readonly needsTeam?: boolean;
  readonly dependsOn?: Dependency;
}

const t = initTRPC
  .context<Services & { role: Role; hasLogin: boolean; queries: QueriesByChange }>()
  .meta<Meta>()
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
const procedure = t.procedure.use(async ({ ctx, type, meta, next }) => {
  if ((meta?.needsTeam ?? type === "mutation") && ctx.role !== "team")
    throw new TRPCError({ code: "FORBIDDEN", message: VIEW_ONLY });
  const result = await next();
  if (type === "mutation") ctx.changes.noteOwnWrite();
  if (!result.ok && result.error.cause instanceof InputError)
    throw new TRPCError({ code: "BAD_REQUEST", cause: result.error.cause });
  return result;
});

export const id = z.int32().nonnegative();

const contestProcedure = procedure
  .input(z.object({ contestId: id }))
  .use(async ({ ctx, input, next }) => next({ ctx: { contest: await getContest(ctx.db, input.contestId) } }));

/** Starts a query. Open pages run the query again whenever data of that kind changes. */
export const dependsOn = (kind: Dependency): typeof procedure => procedure.meta({ dependsOn: kind });

/** Starts a query about one contest, which the query finds in `ctx.contest`. */
export const contestDependsOn = (kind: Dependency): typeof contestProcedure =>
  contestProcedure.meta({ dependsOn: kind });

/** Starts a query about a range of a contest's games. With no range, it is about every game. */
export const rangeProcedure = contestDependsOn("history").input(z.object({ from: id.optional(), to: id.optional() }));

type Action<Input extends z.ZodType> = Pick<ReturnType<typeof procedure.input<Input>>, "mutation" | "subscription">;

/** Starts a mutation or a subscription. It offers no `query`, so a query that names no dependency is a type error. */
export function action<Input extends z.ZodType>(input: Input, meta: Pick<Meta, "needsTeam"> = {}): Action<Input> {
  return procedure.meta(meta).input(input);
}

export async function getContest(db: Database, contestId: number): Promise<Contest> {
  return found(await findContest(db, contestId), `contest ${contestId}`);
}

export function found<T>(value: T | null | undefined, what: string): T {
  if (value === null || value === undefined)
    throw new TRPCError({ code: "NOT_FOUND", message: `There is no ${what}.` });
  return value;
}
