import { computeLog10, ratio } from "@slalom/api/big-numbers";
import { CONTEST_GAMES, rankPoints } from "@slalom/sim";

const SCALES = ["", " thousand", " million", " billion", " trillion", " quadrillion", " quintillion"];

/** Stands for a value that is not known. */
export const NONE = "–";

/** 5.4e17 as "540 quadrillion". Past the names of the scales, a number is written as a power of ten. */
export function readable(value: bigint | number): string {
  const rounded = Number(Number(value).toPrecision(3));
  if (rounded >= 1000 ** SCALES.length) return formatScientific(computeLog10(BigInt(value)));
  const power = Math.floor(Math.log10(Math.max(1, Math.abs(rounded))) / 3);
  return `${Number((rounded / 1000 ** power).toPrecision(3))}${SCALES[power]}`;
}

/** A number that is given as its logarithm, as "1.07 × 10³¹". */
export function formatScientific(log10: number): string {
  const [digits, carry] = (10 ** (log10 % 1)).toExponential(2).split("e");
  const exponent = `${Math.floor(log10) + Number(carry)}`.replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹".charAt(Number(digit)));
  return `${Number(digits)} × 10${exponent}`;
}

export const exact = (points: bigint | number): string => points.toLocaleString("en-US");

export const percent = (share: number, digits = 1): string => `${(100 * share).toFixed(digits)}%`;
export const seconds = (milliseconds: number | null, digits = 2): string =>
  milliseconds === null ? NONE : `${(milliseconds / 1000).toFixed(digits)} s`;
export const signed = (value: number, digits = 0): string => {
  const rounded = Number(value.toFixed(digits));
  return `${rounded > 0 ? "+" : rounded < 0 ? "−" : ""}${Math.abs(rounded).toFixed(digits)}`;
};

const ORDINALS = new Intl.PluralRules("en", { type: "ordinal" });
const SUFFIXES: Readonly<Record<string, string>> = { one: "st", two: "nd", few: "rd" };
export const ordinal = (place: number): string => `${exact(place)}${SUFFIXES[ORDINALS.select(place)] ?? "th"}`;

/** A moment in the viewer's time zone. */
export const formatTime = (at: number): string => new Date(at).toLocaleString("sv");

export function ago(milliseconds: number): string {
  const elapsed = Math.max(0, milliseconds / 1000);
  const [size, unit] =
    elapsed < 120 ? [1, "s"] : elapsed < 7200 ? [60, "min"] : elapsed < 172_800 ? [3600, "h"] : [86_400, "days"];
  return `${Math.floor(elapsed / size)} ${unit} ago`;
}

export function duration(milliseconds: number): string {
  const minutes = Math.floor(milliseconds / 60_000);
  if (minutes === 0) return `${Math.floor(milliseconds / 1000)} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function formatWins(wins: number): string {
  if (wins === 0) return "0 wins";
  if (wins < 0.01) return "under 0.01 wins";
  return `${wins < 1000 ? wins.toFixed(wins < 0.995 ? 2 : 1) : readable(Math.round(Math.min(wins, Number.MAX_VALUE)))} wins`;
}

/** Rank points in units of first place's in a game. */
export const formatInWins = (points: bigint, gameId: number): string =>
  formatWins(ratio(points, rankPoints(1, gameId)));

/** The end of a sentence about the games left, where the contest's length is only taken from the rules. */
export function describeAssumedEnd({ endsAt, finalGameId }: Record<"endsAt" | "finalGameId", number | null>): string {
  return endsAt === CONTEST_GAMES && endsAt !== finalGameId ? `, if the contest has the official ${endsAt} games` : "";
}
