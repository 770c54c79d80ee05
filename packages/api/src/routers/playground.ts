import { readGame, readPlan, readSeed, SIZE_LIMITS, type UserFile } from "@slalom/formats";
import { formatGame, type Game, makeRandom, parseGame } from "@slalom/sim";
import { FAMILY_NAMES, generateGame, PLANNER_NAMES } from "@slalom/solver";
import * as z from "zod";
import { MAX_PLAYGROUND_SECONDS } from "../limits";
import { id, procedure, router } from "../trpc";

const text = z.string().max(SIZE_LIMITS.game);
/** Reading changes nothing, but a pasted text is too long for the address of a query. */
const readProcedure = procedure.meta({ needsTeam: false }).input(text);

const toFile = (name: string, pasted: string): UserFile => ({ name, bytes: Buffer.from(pasted) });
const parsePasted = (pasted: string): Game => parseGame(readGame(toFile("The game", pasted), "contest"));

export const playgroundRouter = router({
  generate: procedure
    .input(z.object({ family: z.enum(FAMILY_NAMES), seed: id }))
    .query(({ input }) => formatGame(generateGame(input.family, makeRandom(input.seed)))),
  readGame: readProcedure.mutation(({ input }) => ({
    game: parsePasted(input),
    seed: readSeed(toFile("The game", input)),
  })),
  readPlan: readProcedure.mutation(({ input }) => readPlan(toFile("The plan", input))),
  ceiling: procedure
    .input(text)
    .mutation(({ ctx, input, signal }) => ctx.playground.computeCeiling(parsePasted(input), signal)),

  /** Closing the subscription cancels the run. Only a built-in planner can be named, and never a program. */
  solve: procedure
    .meta({ needsTeam: true })
    .input(
      z.object({
        game: text,
        planner: z.enum(PLANNER_NAMES),
        seconds: z.number().positive().max(MAX_PLAYGROUND_SECONDS),
        seed: id,
      }),
    )
    .subscription(({ ctx, input: { game, planner, seconds, seed }, signal }) =>
      ctx.playground.run(planner, { game: parsePasted(game), seed, milliseconds: seconds * 1000, signal }),
    ),
});
