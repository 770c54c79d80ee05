import { type Database, getRun, getRunGame, hashTargets, makeTrialFinder, type RunGame, type Trial } from "@slalom/db";
import { InputError } from "@slalom/sim";
import type { StoredSide } from "./sides";

/** Looks up a stored side's trials, after checking that it has played every one of the games. */
export async function loadStoredTrials(
  db: Database,
  { runId, side }: StoredSide,
  games: readonly RunGame[],
): Promise<(index: number) => Promise<Trial>> {
  const run = await getRun(db, runId);
  const find = makeTrialFinder(run, side);
  const found = games.map(({ name, targets, seed }) => {
    const match = find(hashTargets(targets), seed);
    if (!match) throw new InputError(`run ${runId} has not played the game ${JSON.stringify(name)}`);
    return match;
  });
  return async (index) => {
    const match = found[index] as (typeof found)[number];
    return { ...match.trial, plan: (await getRunGame(db, runId, match.index)).plans[side] ?? null };
  };
}
