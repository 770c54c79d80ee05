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
const labels = z.object({
  name: allowBlank(label),
  family: allowBlank(label),
  par: allowBlank(decimal.transform(Number).pipe(z.int32().positive())),
  /** The seed that the game was played with. */
  seed: allowBlank(decimal.transform(Number).pipe(z.int32().nonnegative())),
});

export type NamedGame = z.infer<typeof labels> & { readonly targets: WireGame };

/** A `result` response, like an entry of a games file, has its game under `state`. */
const unwrapState = (value: unknown): unknown => (value as { state?: unknown } | null)?.state ?? value;

function makeGameSchema(coordinate: typeof decimal): z.ZodType<WireGame> {
  const points = z.array(makePointSchema(coordinate));
  const required = points.min(1, "has no target").max(MAX_REQUIRED, `has more than ${MAX_REQUIRED} targets`);
  const optional = points.max(MAX_OPTIONAL, `has more than ${MAX_OPTIONAL} targets`);
  return z.preprocess(unwrapState, z.object({ checkpoint_size: radius, required, optional }));
}

const GAME_SCHEMAS = { contest: makeGameSchema(inField), eval: makeGameSchema(decimal) };
/** Plain text holds only numbers. */
const isJson = (text: string): boolean => /[[{]/.test(text);

export function readGame(file: UserFile, strictness: Strictness): WireGame {
  const text = decodeText(file);
  if (!isJson(text)) return readPlainText(file, splitWords(file, text), strictness).game;
  const value = parseJson(file, text);
  if (Array.isArray(value))
    throw makeFileError(file, undefined, "it holds a list, as a plan or a games file does, and not one game");
  return checkJson(file, value, GAME_SCHEMAS[strictness]);
}

/** A list of games, each with an optional name, family, par and seed. One game alone counts as a list. */
export function readGames(file: UserFile): NamedGame[] {
  const text = decodeText(file);
  if (!isJson(text)) return [{ targets: readGame(file, "contest") }];
  const games = [parseJson(file, text)].flat();
  if (games.length === 0 || games.length > MAX_GAMES)
    throw makeFileError(file, undefined, `it has ${games.length} games, and must have 1 to ${MAX_GAMES}`);
  return games.map((game, i) => ({
    ...checkJson(file, game, labels, `game ${i + 1}`),
    targets: checkJson(file, game, GAME_SCHEMAS.contest, `game ${i + 1}`),
  }));
}

export function readPlan(file: UserFile): string[] {
  const text = decodeText(file);
  if (isJson(text)) {
    const value = parseJson(file, text);
    return checkJson(file, Array.isArray(value) ? { plan: value } : value, z.object({ plan: angles })).plan;
  }
  const words = splitWords(file, text);
  const crowded = words.find((word, i) => word.line === words[i - 1]?.line);
  // The organisers' plain text starts with the radius and three counts.
  if (crowded && words.slice(1, 4).every((word) => /^\d+$/.test(word.text)))
    return readPlainText(file, words, "eval", true).plan;
  const plan = words.slice(0, PLAN_LENGTH).map((word, i) => checkWord(file, word, `angle ${i + 1}`, decimal));
  if (crowded) throw makeFileError(file, crowded.line, "a plan in plain text has one angle a line");
  const extra = words[PLAN_LENGTH];
  if (extra) throw makeFileError(file, extra.line, `it has more than ${PLAN_LENGTH} angles: remove any count`);
  return plan;
}

interface Word {
  readonly text: string;
  readonly line: number;
}

function splitWords(file: UserFile, text: string): Word[] {
  if (text.trim() === "") throw makeFileError(file, undefined, "it is empty");
  const splitLine = (line: string, i: number): Word[] =>
    (line.match(/\S+/g) ?? []).map((word) => ({ text: word.replace(/^"(.*)"$/, "$1"), line: i + 1 }));
  return text.split("\n").flatMap(splitLine);
}

function checkWord<T>(file: UserFile, word: Word | undefined, what: string, schema: z.ZodType<T>): T {
  if (!word) throw makeFileError(file, undefined, `it ends before ${what}`);
  const { data, error } = schema.safeParse(word.text);
  if (error) throw makeFileError(file, word.line, `${what} ${error.issues[0]?.message}`);
  return data;
}

/** The radius, the counts of required targets, optional targets and angles, the points, and then the angles or nothing. */
function readPlainText(
  file: UserFile,
  words: Word[],
  strictness: Strictness,
  needsPlan = false,
): { game: WireGame; plan: string[] } {
  const next = <T>(what: string, schema: z.ZodType<T>): T => checkWord(file, words.shift(), what, schema);
  const readCount = (what: string, least: number, most: number): number => {
    const isAllowed = (n: number): boolean => Number.isInteger(n) && n >= least && n <= most;
    return next(`the count of ${what}`, decimal.transform(Number).refine(isAllowed, `must be ${least} to ${most}`));
  };
  const coordinate = strictness === "contest" ? inField : decimal;
  const readPoints = (kind: string, length: number): WireGame["required"] =>
    Array.from({ length }, (_, i) => ({
      x: next(`x of ${kind} target ${i + 1}`, coordinate),
      y: next(`y of ${kind} target ${i + 1}`, coordinate),
    }));

  const checkpoint_size = next("the radius, which starts a game in plain text,", radius);
  const numRequired = readCount("required targets", 1, MAX_REQUIRED);
  const numOptional = readCount("optional targets", 0, MAX_OPTIONAL);
  const numAngles = readCount("angles", 0, PLAN_LENGTH);
  const required = readPoints("required", numRequired);
  const optional = readPoints("optional", numOptional);
  const length = words.length > 0 || needsPlan ? numAngles : 0;
  const plan = Array.from({ length }, (_, i) => next(`angle ${i + 1}`, decimal));
  if (words[0]) throw makeFileError(file, words[0].line, "it goes on past the numbers that its first line announces");
  return { game: { checkpoint_size, required, optional }, plan };
}
