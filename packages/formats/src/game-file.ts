/** Readers of games and plans, in every form that the server, the organisers' tools or a person saves them in. */

import { isDecimal } from "@slalom/protocol";
import { BOUND, isInBounds, MAX_OPTIONAL, MAX_RADIUS, MAX_REQUIRED, PLAN_LENGTH, type WireGame } from "@slalom/sim";
import * as z from "zod";
import { intactName } from "./damaged-name";
import { decodeText } from "./decode";
import { JsonFile, type JsonPath, looksLikeJson } from "./json";
import { makeFileError, quote, type UserFile } from "./user-file";

export const MAX_GAMES = 20_000;

/** `contest` refuses a target outside the field. `eval` accepts it, as the server's `eval` route does. */
export type Strictness = "contest" | "eval";

export interface NamedGame {
  readonly targets: WireGame;
  readonly name?: string;
  readonly family?: string;
  readonly par?: number;
  /** The seed that the game was played with. */
  readonly seed?: number;
}

export const decimal = z
  .union([z.string(), z.number()], { error: "is not a finite number" })
  .transform((value) => String(value).trim())
  .refine((text) => isDecimal(text) && Number.isFinite(Number(text)), {
    error: ({ input }) => `is ${quote(String(input))}, which is not a finite number`,
    abort: true,
  });

const radius = decimal.refine(
  (text) => Number(text) > 0 && Number(text) <= MAX_RADIUS,
  `must be above 0 and at most ${MAX_RADIUS}`,
);
const inField = decimal.refine((text) => isInBounds(Number(text)), {
  error: ({ input }) => `is ${input}, which is outside the field: targets lie strictly within ±${BOUND}`,
});
const angles = z.array(decimal).max(PLAN_LENGTH, `has more than ${PLAN_LENGTH} angles`);

function makeGameSchema(coordinate: typeof decimal): z.ZodType<WireGame> {
  const points = z.array(z.object({ x: coordinate, y: coordinate }));
  return z.object({
    checkpoint_size: radius,
    required: points.min(1, "has no target").max(MAX_REQUIRED, `has more than ${MAX_REQUIRED} targets`),
    optional: points.max(MAX_OPTIONAL, `has more than ${MAX_OPTIONAL} targets`),
  });
}

const GAME_SCHEMAS = { contest: makeGameSchema(inField), eval: makeGameSchema(decimal) } as const;
const labels = z.object({
  name: allowBlank(intactName),
  family: allowBlank(intactName),
  par: allowBlank(decimal.transform(Number).pipe(z.int32().positive())),
  seed: allowBlank(decimal.transform(Number).pipe(z.uint32())),
});

/** Programs write a missing value as null or as empty text. */
function allowBlank<T>(schema: z.ZodType<T>): z.ZodType<T | undefined> {
  return z.preprocess((value) => (value === null || value === "" ? undefined : value), schema.optional());
}

export function readGame(file: UserFile, strictness: Strictness): WireGame {
  const text = decodeText(file, "ascii");
  if (!looksLikeJson(file, text)) return readPlainText(file, text, strictness).game;
  const json = new JsonFile(file, text);
  if (Array.isArray(json.value))
    throw makeFileError(file, undefined, "it holds a list, as a plan or a games file does, and not one game");
  return readGameAt(json, [], strictness);
}

/** A list of games, each with an optional name, family and par. One game alone counts as a list. */
export function readGames(file: UserFile): NamedGame[] {
  const text = decodeText(file);
  if (!looksLikeJson(file, text)) return [{ targets: readPlainText(file, text, "contest").game }];
  const json = new JsonFile(file, text);
  const paths = Array.isArray(json.value) ? json.value.map((_, i) => [i]) : [[]];
  if (paths.length === 0 || paths.length > MAX_GAMES) {
    throw makeFileError(file, undefined, `it has ${paths.length} games, and must have 1 to ${MAX_GAMES}`);
  }
  return paths.map((path) => ({ ...json.read(path, labels), targets: readGameAt(json, path, "contest") }));
}

export function readPlan(file: UserFile): string[] {
  const text = decodeText(file, "ascii");
  if (looksLikeJson(file, text)) {
    const json = new JsonFile(file, text);
    return json.read(Array.isArray(json.value) ? [] : ["plan"], angles);
  }
  const words = splitWords(file, text);
  const isOneALine = words.every((word, i) => word.line !== words[i - 1]?.line);
  // The organisers' plain text starts with the radius and three counts.
  if (!isOneALine && words.slice(1, 4).every((word) => /^\d+$/.test(word.text)))
    return readPlainText(file, text, "eval", true).plan;
  // A header such as "step angle" is the first thing that is wrong with its file.
  check(file, words[0], "angle 1", decimal);
  const crowded = words.find((word, i) => word.line === words[i - 1]?.line);
  if (crowded) throw makeFileError(file, crowded.line, "a plan in plain text has one angle a line");
  const plan = words.slice(0, PLAN_LENGTH).map((word, i) => check(file, word, `angle ${i + 1}`, decimal));
  const extra = words[PLAN_LENGTH];
  if (extra)
    throw makeFileError(file, extra.line, `it has more than ${PLAN_LENGTH} angles: remove any header or count`);
  return plan;
}

/** A game as the plain text that the organisers' evaluator reads, without the angles. */
export function makePlainText({ checkpoint_size, required, optional }: WireGame): string {
  const points = [...required, ...optional].map(({ x, y }) => `${x} ${y}\n`);
  return `${checkpoint_size} ${required.length} ${optional.length} ${PLAN_LENGTH}\n${points.join("")}`;
}

/** A `result` response, like an entry of a games file, has its game under `state`. */
function readGameAt(json: JsonFile, path: JsonPath, strictness: Strictness): WireGame {
  const inner = [...path, "state"];
  return json.read(json.at(inner) === undefined ? path : inner, GAME_SCHEMAS[strictness]);
}

interface Word {
  readonly text: string;
  readonly line: number;
}

function splitWords(file: UserFile, text: string): Word[] {
  const words = text
    .split("\n")
    .flatMap((line, i) =>
      (line.match(/\S+/g) ?? []).map((word) => ({ text: word.replace(/^"(.*)"$/, "$1"), line: i + 1 })),
    );
  if (words.length === 0) throw makeFileError(file, undefined, "it is empty");
  return words;
}

function check<T>(file: UserFile, word: Word | undefined, what: string, schema: z.ZodType<T>): T {
  if (!word) throw makeFileError(file, undefined, `it ends before ${what}`);
  const { data, error } = schema.safeParse(word.text);
  if (error) throw makeFileError(file, word.line, `${what} ${error.issues[0]?.message}`);
  return data;
}

/** The radius, the counts of required targets, optional targets and angles, the points, and then the angles or nothing. */
function readPlainText(
  file: UserFile,
  text: string,
  strictness: Strictness,
  needsPlan = false,
): { game: WireGame; plan: string[] } {
  const words = splitWords(file, text);
  let at = 0;
  const next = <T>(what: string, schema: z.ZodType<T>): T => check(file, words[at++], what, schema);
  const count = (what: string, least: number, most: number): number => {
    const isAllowed = (n: number): boolean => Number.isInteger(n) && n >= least && n <= most;
    return next(`the count of ${what}`, decimal.transform(Number).refine(isAllowed, `must be ${least} to ${most}`));
  };
  const coordinate = strictness === "contest" ? inField : decimal;
  const points = (kind: string, length: number): WireGame["required"] =>
    Array.from({ length }, (_, i) => ({
      x: next(`x of ${kind} target ${i + 1}`, coordinate),
      y: next(`y of ${kind} target ${i + 1}`, coordinate),
    }));

  const checkpoint_size = next("the radius, which starts a game in plain text,", radius);
  const numRequired = count("required targets", 1, MAX_REQUIRED);
  const numOptional = count("optional targets", 0, MAX_OPTIONAL);
  const numAngles = count("angles", 0, PLAN_LENGTH);
  const game = {
    checkpoint_size,
    required: points("required", numRequired),
    optional: points("optional", numOptional),
  };
  const plan =
    at === words.length && !needsPlan
      ? []
      : Array.from({ length: numAngles }, (_, i) => next(`angle ${i + 1}`, decimal));
  const extra = words[at];
  if (extra) throw makeFileError(file, extra.line, "it goes on past the numbers that its first line announces");
  return { game, plan };
}
