/** Readers of games and plans, in every form that the server, the organisers' tools or a person saves them in. */
import { isDecimal, makePointSchema } from "@slalom/protocol";
import { BOUND, isInBounds, MAX_OPTIONAL, MAX_RADIUS, MAX_REQUIRED, PLAN_LENGTH, type WireGame } from "@slalom/sim";
import * as z from "zod";
import { decodeText } from "./decode";
import { checkJson, parseJson } from "./json";
import { makeFileError, quote, type UserFile } from "./user-file";

export const MAX_GAMES = 20_000;

/** `contest` refuses a target outside the field. `eval` accepts it, as the server's `eval` route does. */
export type Strictness = "contest" | "eval";

export const decimal = z
  .union([z.string(), z.number()], { error: "is not a finite number" })
  .transform((value) => String(value).trim())
  .refine((text) => isDecimal(text) && Number.isFinite(Number(text)), {
    error: ({ input }) => `is ${quote(String(input))}, which is not a finite number`,
    abort: true,
  });

const inField = decimal.refine((text) => isInBounds(Number(text)), {
  error: ({ input }) => `is ${input}, which is outside the field: targets lie strictly within ±${BOUND}`,
});
const radius = decimal.refine((text) => +text > 0 && +text <= MAX_RADIUS, `must be above 0 and at most ${MAX_RADIUS}`);
const angles = z.array(decimal).max(PLAN_LENGTH, `has more than ${PLAN_LENGTH} angles`);
const label = z.string().refine((text) => text.isWellFormed() && !text.includes("\0"), "has a damaged character");
/** Programs write a missing value as null or as empty text. */
const allowBlank = <T>(schema: z.ZodType<T>): z.ZodOptional<z.ZodType<T | undefined>> =>
  z.preprocess((value) => (value === null || value === "" ? undefined : value), schema.optional()).optional();
/** The seed that the game was played with. Another tool may mean something else by this field, so any other value is ignored. */
const seed = z.int32().nonnegative().optional().catch(undefined);
const labels = z.object({
  name: allowBlank(label),
  family: allowBlank(label),
  par: allowBlank(decimal.transform(Number).pipe(z.int32().positive())),
  seed,
});

type NamedGame = z.infer<typeof labels> & { readonly targets: WireGame };

/** A `result` response, like an entry of a games file, has its game under `state`. */
const unwrapState = (value: unknown): unknown => (value as { state?: unknown } | null)?.state ?? value;

function makeGameSchema(coordinate: typeof decimal): z.ZodType<WireGame> {
  const points = z.array(makePointSchema(coordinate));
  const required = points.min(1, "has no target").max(MAX_REQUIRED, `has more than ${MAX_REQUIRED} targets`);
  const optional = points.max(MAX_OPTIONAL, `has more than ${MAX_OPTIONAL} targets`);
  return z.preprocess(unwrapState, z.object({ checkpoint_size: radius, required, optional }));
}

const GAME_SCHEMAS = { contest: makeGameSchema(inField), eval: makeGameSchema(decimal) };

export function readGame(file: UserFile, strictness: Strictness): WireGame {
  const value = parseAnyForm(file, decodeText(file));
  if (!Array.isArray(value)) return checkJson(file, value, GAME_SCHEMAS[strictness]);
  throw makeFileError(file, undefined, "it holds a list, as a plan or a games file does, and not one game");
}

export const readSeed = (file: UserFile): number | undefined =>
  seed.parse(Object(parseAnyForm(file, decodeText(file))).seed);

/** A list of games, each with an optional name, family, par and seed. One game alone counts as a list. */
export function readGames(file: UserFile): NamedGame[] {
  const games = [parseAnyForm(file, decodeText(file))].flat();
  if (games.length === 0 || games.length > MAX_GAMES)
    throw makeFileError(file, undefined, `it has ${games.length} games, and must have 1 to ${MAX_GAMES}`);
  return games.map((game, i) => ({
    ...checkJson(file, game, labels, `game ${i + 1}`),
    targets: checkJson(file, game, GAME_SCHEMAS.contest, `game ${i + 1}`),
  }));
}

export function readPlan(file: UserFile): string[] {
  const text = decodeText(file);
  const numPlans = text.match(/^\[.*,.*\]\s*$/gm)?.length ?? 0;
  if (numPlans > 1)
    throw makeFileError(file, undefined, `it holds ${numPlans} plans: keep one line, or let \`solve\` choose the best`);
  // The organisers' plain text starts with the radius and three counts, and has several numbers on a line.
  if (/[[{]|^\s*\S+(\s+\d+){3}\s/.test(text) && /[[{]|\S[ \t]+\S/.test(text)) {
    const value = parseAnyForm(file, text);
    return checkJson(file, Array.isArray(value) ? { plan: value } : value, z.object({ plan: angles })).plan;
  }
  const plan: string[] = [];
  for (const [i, line] of text.split("\n").entries()) {
    if (line.trim() === "") continue;
    const { data, error } = decimal.safeParse(removeQuotes(line.trim()));
    if (error) throw makeFileError(file, i + 1, `angle ${plan.length + 1} ${error.issues[0]?.message}`);
    if (plan.push(data) > PLAN_LENGTH) throw makeFileError(file, i + 1, `it has more than ${PLAN_LENGTH} angles`);
  }
  if (plan.length === 0) throw makeFileError(file, undefined, "it is empty");
  return plan;
}

const removeQuotes = (word: string): string => word.replace(/^"(.*)"$/, "$1");

/**
 * JSON, or the organisers' plain text in the shape of an `eval` request. That text has the radius, the counts of required
 * targets, optional targets and angles, the points, and then the angles or nothing.
 */
function parseAnyForm(file: UserFile, text: string): unknown {
  if (/[[{]/.test(text)) return parseJson(file, text);
  const words = (text.match(/\S+/g) ?? []).map(removeQuotes);
  if (words.length === 0) throw makeFileError(file, undefined, "it is empty");
  const [checkpoint_size, ...counts] = words.splice(0, 4);
  const [numRequired = -1, numOptional = -1, numAngles = -1] = counts.map(Number);
  if (![numRequired, numOptional, numAngles].every((count) => Number.isInteger(count) && count >= 0))
    throw makeFileError(file, undefined, "it is not JSON, and does not start with a radius and three counts");
  const numCoordinates = 2 * (numRequired + numOptional);
  if (words.length !== numCoordinates && words.length !== numCoordinates + numAngles) {
    const announced = `its counts announce ${numCoordinates} coordinates and ${numAngles} angles`;
    throw makeFileError(file, undefined, `${announced}, but ${words.length} numbers follow`);
  }
  const points = Array.from({ length: numCoordinates / 2 }, (_, i) => ({ x: words[2 * i], y: words[2 * i + 1] }));
  const plan = words.length === numCoordinates + numAngles ? words.slice(numCoordinates) : undefined;
  return { checkpoint_size, required: points.slice(0, numRequired), optional: points.slice(numRequired), plan };
}
