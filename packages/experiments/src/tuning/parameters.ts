/** The parameters that `tune` searches: `depth=0..1`, `width=16..256:log:int` or `mode=a,b,c`. */
import type { Candidate } from "@slalom/db";
import { InputError } from "@slalom/runtime";

export type Values = Candidate["values"];
export type Value = Values[string];

interface RangeParameter {
  readonly kind: "range";
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly isWhole: boolean;
  readonly isLog: boolean;
}

export type Parameter = RangeParameter | { readonly kind: "list"; readonly name: string; readonly values: Value[] };

const MAX_LIST_LENGTH = 256;
const MAX_MAGNITUDE = 1e15;
/** A real value is rounded so that its range has at least 10 to the power of this many steps. */
const RANGE_DIGITS = 3;
const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?`;
const RANGE = new RegExp(String.raw`^(${NUMBER})\s*\.\.(?!\.)\s*(${NUMBER})(:.*)?$`, "is");
const LOOKS_LIKE_RANGE = /^[-+.\d][^/\\]*\.\.|^[^/\\]*\.\.[-+.\d]/;

/** Splits `NAME=REST`. `flag` is for the message. */
export function splitAssignment(text: string, flag: string): [name: string, rest: string] {
  const [, name, rest = ""] = /^\s*([a-z][\w-]{0,63})\s*=(.*)$/is.exec(text) ?? [];
  if (name && !/\p{Cc}/u.test(rest)) return [name, rest.trim()];
  throw new InputError(
    `${flag} ${JSON.stringify(text)} must be NAME=..., on one line, with a name of letters, digits, _ and - that starts with a letter`,
  );
}

export function parseParameter(text: string): Parameter {
  const [name, rest] = splitAssignment(text, "--param");
  const refuse = (cause: string): InputError => new InputError(`--param ${name}: ${cause}`);
  const range = RANGE.exec(rest);
  if (!range) {
    const items = rest.split(",").map((item) => item.trim());
    if (items.some((item) => LOOKS_LIKE_RANGE.test(item)))
      throw refuse(`${JSON.stringify(rest)} is not a range: write two numbers, as in 0..1, 1..8:int or 16..256:log`);
    if (items.includes("")) throw refuse("a list has an empty value");
    if (items.length > MAX_LIST_LENGTH) throw refuse(`a list takes at most ${MAX_LIST_LENGTH} values`);
    return { kind: "list", name, values: [...new Set(items)].map(parseValue) };
  }

  // Adding 0 turns -0 into 0.
  const min = Number(range[1]) + 0;
  const max = Number(range[2]) + 0;
  const modifiers = range[3]?.split(":").slice(1) ?? [];
  const unknown = modifiers.find((each) => each !== "int" && each !== "log");
  const isWhole = modifiers.includes("int");
  const isLog = modifiers.includes("log");
  if (unknown !== undefined) throw refuse(`a range takes :int and :log, not ${JSON.stringify(`:${unknown}`)}`);
  if (Math.max(-min, max) > MAX_MAGNITUDE) throw refuse("a range must lie within ±1e15");
  if (!(min < max)) throw refuse(`a range goes from a lower number to a higher one, not from ${min} to ${max}`);
  if (isLog && min <= 0) throw refuse("a logarithmic range must start above 0");
  if (isWhole && !(Number.isInteger(min) && Number.isInteger(max)))
    throw refuse("a range of whole numbers must have whole numbers at its ends");
  return { kind: "range", name, min, max, isWhole, isLog };
}

/** The text that `parseParameter` reads back. */
export function formatParameter(parameter: Parameter): string {
  if (parameter.kind === "list") return `${parameter.name}=${parameter.values.join(",")}`;
  const { name, min, max, isWhole, isLog } = parameter;
  return `${name}=${min}..${max}${isLog ? ":log" : ""}${isWhole ? ":int" : ""}`;
}

/** A number only where it is written back the same, so that a program gets `007` or `1.50` as the user wrote it. */
export function parseValue(text: string): Value {
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : text;
}

export function formatValues(values: Values): string {
  return Object.entries(values)
    .map((entry) => entry.join("="))
    .join(", ");
}

export function includesValue(parameter: Parameter, value: Value | undefined): boolean {
  if (parameter.kind === "list") return parameter.values.some((each) => each === value);
  const { min, max, isWhole } = parameter;
  return typeof value === "number" && value >= min && value <= max && (!isWhole || Number.isInteger(value));
}

/** Where a value lies in its range, from 0 to 1. */
export function toPosition(parameter: RangeParameter, value: number): number {
  const [low, high] = computeEnds(parameter);
  return ((parameter.isLog ? Math.log(value) : value) - low) / (high - low);
}

/** The value at a position from 0 to 1, with no more digits than the range needs. */
export function fromPosition(parameter: Parameter, position: number): Value {
  if (parameter.kind === "list") {
    const { values } = parameter;
    return values[Math.min(values.length - 1, Math.floor(position * values.length))] as Value;
  }
  const { min, max, isWhole, isLog } = parameter;
  const [low, high] = computeEnds(parameter);
  const scaled = low + position * (high - low);
  const exact = isLog ? Math.exp(scaled) : scaled;
  const width = isLog ? Math.min(exact, max - min) : max - min;
  const exponent = isWhole ? 0 : Math.max(-300, Math.floor(Math.log10(width)) - RANGE_DIGITS);
  const rounded = Number(`${BigInt(Math.round(exact / 10 ** exponent))}e${exponent}`);
  return Math.min(max, Math.max(min, rounded));
}

/** On the range's own scale. Each whole number owns the half unit on both sides, so the ends are not drawn less often. */
function computeEnds({ min, max, isWhole, isLog }: RangeParameter): [number, number] {
  const margin = isWhole ? 0.5 : 0;
  return isLog ? [Math.log(min - margin), Math.log(max + margin)] : [min - margin, max + margin];
}
