import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** Draws uniformly from [0, 1). */
export type Random = () => number;

/** A repeatable stream. Further keys, such as a game's id, pick independent streams of one seed. */
export function makeRandom(seed: number, ...keys: readonly number[]): Random {
  const generator = xoroshiro128plus(seed | 0);
  // Neighbouring seeds start alike, and a jump is what tells them apart.
  generator.jump();
  const random = (): number => uniformFloat64(generator);
  const [key, ...rest] = keys;
  return key === undefined ? random : makeRandom(drawSeed(random) ^ key, ...rest);
}

export function drawSeed(random: Random): number {
  return Math.floor(random() * 2 ** 31);
}

export function between(random: Random, low: number, high: number): number {
  return low + (high - low) * random();
}

/** Rejection sampling: the first draw that `accept` takes. */
export function drawUntil<T>(draw: () => T, accept: (value: T) => boolean): T {
  for (;;) {
    const value = draw();
    if (accept(value)) return value;
  }
}
