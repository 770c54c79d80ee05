/** Real numbers on the wire, which travel as strings. */

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const MAX_LENGTH = 100;
const DIGITS = 16;

export function isDecimal(text: string): boolean {
  return text.length <= MAX_LENGTH && DECIMAL.test(text);
}

/** Formats a computed number as the official server does, which is C's `%.16g`. */
export function formatComputed(value: number): string {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size >= 1e-4 && size < 1e16) return trimZeros(value.toPrecision(DIGITS));
  const [mantissa = "", exponent = ""] = value.toExponential(DIGITS - 1).split("e");
  return `${trimZeros(mantissa)}e${exponent.slice(0, 1)}${exponent.slice(1).padStart(2, "0")}`;
}

function trimZeros(digits: string): string {
  return digits.endsWith("0") && digits.includes(".") ? digits.replace(/\.?0+$/, "") : digits;
}
