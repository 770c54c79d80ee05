/** Arithmetic on totals, which from about game 29,700 are too large for a double. */

/** How far to shift a value so that it fits a double, with more digits left than a double keeps. */
function countExcessBits(value: bigint): number {
  return Math.max(0, 4 * value.toString(16).length - 900);
}

export function ratio(value: bigint, whole: bigint): number {
  const shift = BigInt(Math.max(countExcessBits(value), countExcessBits(whole)));
  return Number(value >> shift) / Number(whole >> shift);
}

export function computeLog10(value: bigint): number {
  const shift = countExcessBits(value);
  return Math.log10(Number(value >> BigInt(shift))) + shift * Math.log10(2);
}
