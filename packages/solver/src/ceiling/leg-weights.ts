/**
 * The weighted price of a leg. Thrust never exceeds 1, so for any weight w(s) ≥ 0 along a leg, with mean W, its time T has
 *
 *     T ≥ (1 - W) T + ∫ w |thrust|² dt
 *
 * With gₙ = ∫ (1 - s)ⁿ / w ds and Δ = g₀g₂ - g₁², the least of the right side is the cost of `kernel/tables/spline.ts`, with
 *
 *     α = (g₀ - 2g₁ + g₂) / Δ      β = (g₁ - g₂) / Δ      γ = g₂ / Δ
 *
 * The bound is tight where the thrust that attains it has size 1 all along, so weights rise where it is larger.
 */
const SLICES = 10;
/** With this weight all along a leg, the price is that of the plain spline model. */
const FIRST_WEIGHT = 0.25;
const LEAST_WEIGHT = 0.01;
const MOST_WEIGHT = 0.95;

/** The integrals of (1 - s)ⁿ over each slice, for n = 0, 1, 2. */
const MOMENTS = Array.from({ length: SLICES }, (_, slice) => {
  const integral = (n: number): number => ((1 - slice / SLICES) ** n - (1 - (slice + 1) / SLICES) ** n) / n;
  return [integral(1), integral(2), integral(3)] as const;
});

export class LegWeights {
  mean = 0;
  alpha = 0;
  beta = 0;
  gamma = 0;
  private weights = Array<number>(SLICES).fill(FIRST_WEIGHT);
  private g: readonly [number, number, number] = [0, 0, 0];

  constructor() {
    this.scale(() => 1);
  }

  copy(): LegWeights {
    return Object.assign(new LegWeights(), this);
  }

  scale(getFactor: (slice: number) => number): void {
    this.weights = this.weights.map((weight, slice) =>
      Math.min(MOST_WEIGHT, Math.max(LEAST_WEIGHT, weight * getFactor(slice))),
    );
    const sum = (n: 0 | 1 | 2): number =>
      this.weights.reduce((total, weight, slice) => total + (MOMENTS[slice]?.[n] ?? 0) / weight, 0);
    this.g = [sum(0), sum(1), sum(2)];
    const [g0, g1, g2] = this.g;
    const delta = g0 * g2 - g1 * g1;
    this.mean = this.weights.reduce((total, weight) => total + weight) / SLICES;
    this.alpha = (g0 - 2 * g1 + g2) / delta;
    this.beta = (g1 - g2) / delta;
    this.gamma = g2 / delta;
  }

  /** The mean square, in each slice, of one component of the thrust, which is (λ₀ + λ₁ (1 - s)) / wT. */
  computeSquaredThrusts(a: number, b: number, duration: number): number[] {
    const [g0, g1, g2] = this.g;
    const delta = g0 * g2 - g1 * g1;
    const l0 = (g2 * (b - a) + g1 * a) / delta;
    const l1 = -(g1 * (b - a) + g0 * a) / delta;
    return MOMENTS.map(
      ([m0, m1, m2], slice) =>
        (SLICES * (l0 * l0 * m0 + 2 * l0 * l1 * m1 + l1 * l1 * m2)) / ((this.weights[slice] ?? 1) * duration) ** 2,
    );
  }
}
