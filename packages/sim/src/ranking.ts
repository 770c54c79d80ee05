/** The score at the end of each step. */
export type ScoreByStep = ArrayLike<number>;

/** Negative where `a` ranks ahead of `b`: the higher score at the last step, then at the one before, and so on. */
export function compareScores(a: ScoreByStep, b: ScoreByStep): number {
  for (let i = Math.max(a.length, b.length) - 1; i >= 0; i--) {
    const difference = (b[i] ?? 0) - (a[i] ?? 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

export interface Entry {
  readonly player: string;
  readonly scores: ScoreByStep;
  readonly submittedAt: number;
}

/** Each player's best entry, the winner's first. Entries that tie even in time stay in the order given. */
export function rankGame<T extends Entry>(entries: readonly T[]): T[] {
  const best = new Map<string, T>();
  for (const entry of entries.toSorted((a, b) => compareScores(a.scores, b.scores) || a.submittedAt - b.submittedAt)) {
    if (!best.has(entry.player)) best.set(entry.player, entry);
  }
  return [...best.values()];
}
