import { readGame, readPlan, SIZE_LIMITS } from "@slalom/formats";
import { InputError } from "@slalom/runtime";
import { formatGame, makeRandom, parseGame, type WireGame } from "@slalom/sim";
import { FAMILY_NAMES, generateGame, parseBuiltInPlanner } from "@slalom/solver";
import { TRPCError } from "@trpc/server";
import * as z from "zod";
import { MAX_PLAYGROUND_SECONDS } from "../limits";
import { action, dependsOn, id, router } from "../trpc";

const MAX_PLANNER_LENGTH = 1000;

const text = z.string().max(SIZE_LIMITS.game);
const readPastedGame = (game: string): WireGame => readGame({ name: "The game", bytes: Buffer.from(game) }, "contest");

export const playgroundRouter = router({
  generate: dependsOn("nothing")
    .input(z.object({ family: z.enum(FAMILY_NAMES), seed: id }))
    .query(({ input }) => formatGame(generateGame(input.family, makeRandom(input.seed)))),

  // These two change nothing, but a pasted text is too long for the address of a query.
  readGame: action(text, { needsTeam: false }).mutation(({ input }) => readPastedGame(input)),
  readPlan: action(text, { needsTeam: false }).mutation(({ input }) =>
    readPlan({ name: "The plan", bytes: Buffer.from(input) }),
  ),

  /** It waits its turn as a run does. */
  ceiling: action(text).mutation(({ ctx, input, signal }) =>
    ctx.playground.ceiling(parseGame(readPastedGame(input)), signal),
  ),

  /** Closing the subscription cancels the run. */
  solve: action(
    z.object({
      game: text,
      planner: z.string().max(MAX_PLANNER_LENGTH),
      seconds: z.number().positive().max(MAX_PLAYGROUND_SECONDS),
      seed: id,
    }),
    { needsTeam: true },
  ).subscription(async function* ({
    ctx,
    input: { planner, seconds, seed, ...input },
    signal = new AbortController().signal,
  }) {
    try {
      const game = parseGame(readPastedGame(input.game));
      const spec = parseBuiltInPlanner(planner);
      yield* ctx.playground.run(
        { game, planner: spec.planner, settings: spec.settings, seed, milliseconds: seconds * 1000 },
        signal,
      );
    } catch (error) {
      // The browser would take any other code as a reason to start the run again.
      throw error instanceof InputError ? new TRPCError({ code: "BAD_REQUEST", cause: error }) : error;
    }
  }),
});
