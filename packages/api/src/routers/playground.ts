import { type NamedGame, readGames, readPlan, SIZE_LIMITS } from "@slalom/formats";
import { InputError } from "@slalom/runtime";
import { formatGame, makeRandom, parseGame } from "@slalom/sim";
import { FAMILY_NAMES, generateGame, PLANNER_NAMES } from "@slalom/solver";
import * as z from "zod";
import { MAX_PLAYGROUND_SECONDS } from "../limits";
import { id, procedure, router } from "../trpc";

const text = z.string().max(SIZE_LIMITS.game);
/** Reading changes nothing, but a pasted text is too long for the address of a query. */
const readProcedure = procedure.meta({ needsTeam: false }).input(text);

function readOneGame(pasted: string): NamedGame {
  const [game, ...others] = readGames({ name: "The game", bytes: Buffer.from(pasted) });
  if (!game || others.length > 0) throw new InputError("The text holds several games: paste only one");
  return game;
}

export const playgroundRouter = router({
  generate: procedure
    .input(z.object({ family: z.enum(FAMILY_NAMES), seed: id }))
    .query(({ input }) => formatGame(generateGame(input.family, makeRandom(input.seed)))),
  readGame: readProcedure.mutation(({ input }) => readOneGame(input)),
  readPlan: readProcedure.mutation(({ input }) => readPlan({ name: "The plan", bytes: Buffer.from(input) })),
  ceiling: procedure
    .input(text)
    .mutation(({ ctx, input, signal }) => ctx.playground.computeCeiling(parseGame(readOneGame(input).targets), signal)),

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
      ctx.playground.run(planner, {
        game: parseGame(readOneGame(game).targets),
        seed,
        milliseconds: seconds * 1000,
        signal,
      }),
    ),
});
