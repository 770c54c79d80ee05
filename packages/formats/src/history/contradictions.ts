/** Finds games whose ranks and scores cannot both be right. */

interface Placing {
  readonly line: number;
  readonly rank: number;
  readonly score: number;
}

interface Contradiction {
  readonly line: number;
  readonly problem: string;
}

/** Ranks may have gaps, since a table may list only some of a game's players. */
export function findContradiction(results: readonly Placing[]): Contradiction | undefined {
  const ranked = results.toSorted((a, b) => a.rank - b.rank || a.score - b.score);
  const last = ranked.at(-1);
  const doScoresLookLikeRanks =
    results.some(({ score }) => score === 1) && results.every(({ score }) => score >= 1 && score <= results.length);
  if (last && last.rank > results.length && doScoresLookLikeRanks)
    return {
      line: last.line,
      problem: `rank ${last.rank} is more than the number of players, and the scores look like ranks`,
    };

  for (const [i, { line, rank, score }] of ranked.entries()) {
    const above = ranked[i - 1];
    if (!above || score <= above.score) continue;
    const problem =
      rank === above.rank
        ? `the scores ${above.score} and ${score} both have rank ${rank}`
        : `rank ${rank} has the score ${score}, but the better rank ${above.rank} has only ${above.score}`;
    return { line, problem };
  }
  return undefined;
}
