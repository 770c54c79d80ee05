/** One game of a run, against another side or, in a rematch, against the contest's players. */
import { type Database, findCountedPlan, findGame, getRunGame, makeTrialFinder, type RunGame } from "@slalom/db";
import { findRank, type RematchGame, summariseRematch } from "@slalom/experiments/statistics";
import type { PointSteps } from "@slalom/sim";
import { nameEach, type RunSide } from "./compare-sides";

/** One player's, or one side's, result. */
interface Entrant {
  readonly player: string;
  readonly rank: number;
  readonly score: number;
  /** Where these are not stored, the plan gives them. */
  readonly pointSteps?: PointSteps | null;
  readonly plan: string[] | null;
  /** How a side failed. */
  readonly detail?: string | null;
}

interface GameInRun extends Pick<RunGame, "name" | "seed" | "targets"> {
  /** Side `a` first, and then the others by rank. */
  readonly entrants: [Entrant, ...Entrant[]];
  /** With the plan that we played in the contest. */
  readonly rematch?: RematchGame & { plan: string[] | null };
}

/** Undefined where side `a` has not played that game. */
export async function readGameInRun(
  db: Database,
  index: number,
  a: RunSide,
  b?: RunSide,
): Promise<GameInRun | undefined> {
  const game = a.run.games[index];
  const trial = game?.trials[a.side];
  if (!trial) return undefined;
  const { name, seed, targets, plans, played } = await getRunGame(db, a.run.id, index);
  const [player = "", otherName = ""] = nameEach(b ? [a, b] : [a]);
  const ours = { ...trial, player, rank: 1, plan: plans[a.side] ?? null };

  const other = b && makeTrialFinder(b.run, b.side)(game.key, seed);
  if (other) {
    const field = b.run.id === a.run.id ? game.trials : [trial, other.trial];
    const plan = (await getRunGame(db, b.run.id, other.index)).plans[b.side] ?? null;
    const rival = { ...other.trial, player: otherName, rank: findRank(other.trial, field), plan };
    return { name, seed, targets, entrants: [{ ...ours, rank: findRank(trial, field) }, rival] };
  }
  const { contest } = a.run;
  const [rematch] = contest ? summariseRematch({ ...a.run, games: [game] }).games : [];
  if (!contest || !played || !rematch) return { name, seed, targets, entrants: [ours] };

  const stored = await findGame(db, contest.id, played.gameId);
  const findPlan = (whose: string): string[] | null => stored && findCountedPlan(stored, whose, contest.player);
  const rank = rematch.rank ?? played.rivals.length + 1;
  const rivals = played.rivals.map((each, i) => ({
    ...each,
    rank: i + (i + 1 < rank ? 1 : 2),
    plan: findPlan(each.player),
  }));
  const plan = findPlan(contest.player);
  return { name, seed, targets, entrants: [{ ...ours, rank }, ...rivals], rematch: { ...rematch, plan } };
}
