/** The contest's order of plans, which is written here and nowhere else. */

/** The score at the end of each step. */
export type ScoreByStep = ArrayLike<number>;

/** The step, from 1, in which each point was taken, in time order. Its length is the score. */
export type PointSteps = readonly number[];

export function listPointSteps(scores: ScoreByStep): number[] {
  const steps: number[] = [];
  for (let step = 1; step <= scores.length; step++) while (steps.length < (scores[step - 1] ?? 0)) steps.push(step);
  return steps;
}

/** The index of the last point that two plans of equal score take in different steps, or -1 for a full tie. */
export function findDecidingPoint(a: PointSteps, b: PointSteps): number {
  return a.findLastIndex((step, point) => step !== b[point]);
}

/**
 * Negative where `a` ranks ahead of `b`: by score, then by the earlier last point, then the point before that, and so on.
 * The rules say "the higher score at the last step, then at the one before", which is the same order.
 */
export function comparePointSteps(a: PointSteps, b: PointSteps): number {
  if (a.length !== b.length) return b.length - a.length;
  const point = findDecidingPoint(a, b);
  return (a[point] ?? 0) - (b[point] ?? 0);
}

export function compareScores(a: ScoreByStep, b: ScoreByStep): number {
  return comparePointSteps(listPointSteps(a), listPointSteps(b));
}

export interface Entry {
  readonly player: string;
  readonly scores: ScoreByStep;
  readonly submittedAt: number;
}

/** Each player's best entry, the winner's first. Entries that tie even in time stay in the order given. */
export function rankGame<T extends Entry>(entries: readonly T[]): T[] {
  const sorted = entries
    .map((entry) => ({ entry, steps: listPointSteps(entry.scores) }))
    .sort((a, b) => comparePointSteps(a.steps, b.steps) || a.entry.submittedAt - b.entry.submittedAt);
  const best = new Map<string, T>();
  for (const { entry } of sorted) {
    if (!best.has(entry.player)) best.set(entry.player, entry);
  }
  return [...best.values()];
}
