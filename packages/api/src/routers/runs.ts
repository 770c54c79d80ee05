import { deleteRun, getRun, hashPlayedGames, listRuns, type RunHeader, type StoredRun, saveRunNote } from "@slalom/db";
import { type RunSummary, summariseRun, summariseTuning, toLetter } from "@slalom/experiments/statistics";
import * as z from "zod";
import { joinSides, listGames, nameEach, type RunSide } from "../analyses/compare-sides";
import { readGameInRun } from "../analyses/explain-game-in-run";
import { makeMemo } from "../memo";
import type { Services } from "../services";
import { found, id, procedure, router } from "../trpc";

const sideKey = z.object({ runId: id, side: id });

/** A large run is slow to read, and the list, the run's page and each of its games all need it. */
const rememberWholeRun = makeMemo(2);

async function readRun({ db, dbFile }: Services, header: RunHeader): Promise<StoredRun> {
  const run = await rememberWholeRun(["run", dbFile, header.id, header.updatedAt], () => getRun(db, header.id));
  return { ...run, ...header };
}

async function readSide(services: Services, { runId, side }: z.infer<typeof sideKey>): Promise<RunSide> {
  const header = (await listRuns(services.db)).find((each) => each.id === runId);
  const run = await readRun(services, found(header, `run ${runId}. It may have been deleted`));
  found(run.sides[side], `side ${toLetter(side)} in run ${runId}`);
  return { run, side };
}

type Findings = Pick<RunSummary, "names" | "verdict" | "tables" | "conditions" | "warnings">;

/** Leaves out what only the terminal shows. */
function summarise(run: StoredRun, given?: string[]): Findings {
  const { names, verdict, tables, conditions, warnings } = summariseRun(run, given);
  return { names, verdict, tables, conditions, warnings };
}

/** With no `b`, side `a` is alone. A side is not set against itself. */
const pairProcedure = procedure
  .input(z.object({ a: sideKey, b: sideKey.nullable() }))
  .use(async ({ ctx, input: { a, b }, next }) => {
    const isAlone = !b || (b.runId === a.runId && b.side === a.side);
    return next({ ctx: { a: await readSide(ctx, a), b: isAlone ? undefined : await readSide(ctx, b) } });
  });

export const runsRouter = router({
  all: procedure.query(async ({ ctx }) => {
    const rows = [];
    // One at a time, so that they are not all in memory at once.
    for (const header of (await listRuns(ctx.db)).toReversed()) {
      const summary = await ctx.rememberRun(["headline", header.id, header.updatedAt, header.isFinished], async () => {
        const run = await readRun(ctx, header);
        const { names, headline, games, played, failures, meanScores } = summariseRun(run);
        return { names, headline, games, played, failures, meanScores, gamesKey: hashPlayedGames(run) };
      });
      const { contest, settings, ...shown } = header;
      rows.push({ ...shown, ...summary });
    }
    return rows.reverse();
  }),
  summary: procedure.input(z.object({ runId: id })).query(async ({ ctx, input }) => {
    const { run } = await readSide(ctx, { ...input, side: 0 });
    if (run.kind !== "tune") return { ...summarise(run), tuning: undefined };
    const { details, tables, ...tuning } = summariseTuning(run);
    return { ...summarise(run), tuning };
  }),
  compare: pairProcedure.query(({ ctx: { a, b } }) => {
    const run = joinSides(a, b);
    const summary = summarise(run, nameEach(b && run.kind === "compare" ? [a, b] : [a]));
    const listed = listGames(run);
    const isApart = b && run.kind !== "compare" && listed.length > 0;
    const warnings = [...summary.warnings, ...(isApart ? ["These two sides have no game in common."] : [])];
    return { ...summary, warnings, kind: run.kind, listed };
  }),
  game: pairProcedure
    .input(z.object({ index: id }))
    .query(async ({ ctx: { db, a, b }, input: { index } }) =>
      found(await readGameInRun(db, index, a, b), `result for game ${index + 1} of run ${a.run.id}`),
    ),

  saveNote: procedure
    .input(z.object({ runId: id, note: z.string() }))
    .mutation(({ ctx, input }) => saveRunNote(ctx.db, input.runId, input.note)),
  delete: procedure
    .input(z.object({ runId: id }))
    .mutation(({ ctx, input }) => deleteRun(ctx.db, ctx.dbFile, input.runId)),
});
