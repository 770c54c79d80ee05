/**
 * Builds text in place, with numbers spelled as by `spellComputed`, which is several times slower.
 *
 * A number x has its 16 digits in the whole number nearest to x·10ᵏ, for the k that puts that between 10¹⁵ and 10¹⁶.
 * A double cannot hold the product, so Dekker's method finds what it loses, and the digits are kept in two halves.
 */
import { spellComputed } from "@slalom/protocol";

const DIGITS = 16;
const HALF_DIGITS = DIGITS / 2;
const HALF = 10 ** HALF_DIGITS;
/** Smaller numbers have an exponent. */
const MAX_DECIMALS = DIGITS + 3;
/** All exact, which `10 ** k` need not be. */
const POWERS = Float64Array.from({ length: MAX_DECIMALS + 1 }, (_, k) => Number(`1e${k}`));
/** Far more than the rounding error in the lower half. */
const DOUBT = 1e-6;
const ZERO = "0".charCodeAt(0);
const POINT = ".".charCodeAt(0);

export class AsciiWriter {
  private readonly bytes: Buffer;
  private length = 0;

  constructor(capacity: number) {
    this.bytes = Buffer.alloc(capacity);
  }

  text(ascii: string): this {
    const { bytes, length } = this;
    for (let i = 0; i < ascii.length; i++) bytes[length + i] = ascii.charCodeAt(i);
    this.length += ascii.length;
    return this;
  }

  computed(value: number): this {
    const size = Math.abs(value);
    let decimals = MAX_DECIMALS;
    while (decimals > 0 && size * (POWERS[decimals] as number) >= HALF * HALF) decimals--;
    const power = POWERS[decimals] as number;
    const upper = Math.floor((size * power) / HALF);
    const rest = size * power - upper * HALF + productError(size, power);
    const lower = Math.round(rest);

    // Numbers out of range, next to a power of ten or next to a tie are rare, and so is a carry between the halves.
    const isPlain = upper > HALF / 10 && upper < HALF && lower >= 0 && lower < HALF;
    if (!isPlain || Math.abs(lower - rest) > 0.5 - DOUBT) return this.text(spellComputed(value));
    return this.text(value < 0 ? "-" : "").digits(upper, lower, decimals);
  }

  /** What has been written. The writer is then empty. */
  take(): string {
    const { bytes, length } = this;
    this.length = 0;
    if (length > bytes.length) throw new RangeError(`${length} bytes were written to room for ${bytes.length}`);
    return bytes.toString("latin1", 0, length);
  }

  /** Writes from the last digit backwards, and then drops the zeros that end the decimals. */
  private digits(upper: number, lower: number, decimals: number): this {
    const { bytes } = this;
    const count = Math.max(DIGITS, decimals + 1);
    let end = this.length + count + 1;
    for (let i = 0, at = end, left = lower | 0; i < count; i++) {
      if (i === decimals) bytes[--at] = POINT;
      if (i === HALF_DIGITS) left = upper | 0;
      bytes[--at] = ZERO + (left % 10);
      left = (left / 10) | 0;
    }
    while (bytes[end - 1] === ZERO) end--;
    this.length = bytes[end - 1] === POINT ? end - 1 : end;
    return this;
  }
}

/** The true product less the rounded one. Products of halves are exact. */
function productError(a: number, b: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** The first 26 bits. */
function highHalf(value: number): number {
  const spread = value * (2 ** 27 + 1);
  return spread - (spread - value);
}
