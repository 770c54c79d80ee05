/** One game of a run, against another side or, in a rematch, against the contest's players. */
import {
  type Database,
  findCountedPlan,
  findGame,
  getRunGame,
  makeTrialFinder,
  type RunGame,
  type TrialSummary,
} from "@slalom/db";
import { decideOutcome, type RematchGame, summariseRematch } from "@slalom/experiments/statistics";
import { namePair, type RunSide } from "./compare-sides";
import { explainGame, type Verdict } from "./explain-game";

export interface ExplainedTrial extends Pick<RunGame, "name" | "seed" | "targets"> {
  /** Side `a` first, and then the others by rank. */
  readonly plans: { name: string; plan: string[] | null; failure?: string | null }[];
  readonly score: number;
  readonly verdict: Verdict | null;
  readonly rematch?: RematchGame;
}

/** Undefined where side `a` has not played that game. */
export async function explainTrial(
  db: Database,
  a: RunSide,
  b: RunSide | null,
  index: number,
): Promise<ExplainedTrial | undefined> {
  const game = a.run.games[index];
  const trial = game?.trials[a.side];
  if (!trial) return undefined;
  const { name, seed, targets, plans, played } = await getRunGame(db, a.run.id, index);
  const [player = "", otherName = ""] = namePair(a, b);
  const own = { name: player, plan: plans[a.side] ?? null, failure: trial.detail };
  const alone = { name, seed, targets, score: trial.score, plans: [own], verdict: null };
  const ours = { player, score: trial.score, pointSteps: trial.pointSteps };

  const other = b && makeTrialFinder(b.run, b.side)(game.key, seed);
  if (other) {
    const { score, pointSteps, detail: failure } = other.trial;
    const plan = (await getRunGame(db, b.run.id, other.index)).plans[b.side] ?? null;
    const field = b.run.id === a.run.id ? game.trials : [trial, other.trial];
    const findRank = (one: TrialSummary): number =>
      1 + field.filter((each) => each && decideOutcome({ a: each, b: one }) > 0).length;
    const rival = { player: otherName, score, pointSteps, rank: findRank(other.trial) };
    const verdict = explainGame({ ...ours, rank: findRank(trial) }, [rival]);
    return { ...alone, verdict, plans: [own, { name: otherName, plan, failure }] };
  }
  const { contest } = a.run;
  if (b || !contest || !played) return alone;

  const [rematch] = summariseRematch({ ...a.run, games: [game] }).games;
  const rank = rematch?.rank;
  const stored = await findGame(db, contest.id, played.gameId);
  const others = (stored?.results ?? []).map((each) => ({
    name: each.player,
    plan: stored && findCountedPlan(stored, each.player, contest.player),
  }));
  const rivals = played.rivals.map((rival, i) => ({ ...rival, rank: i + (rank && i + 1 >= rank ? 2 : 1) }));
  const verdict = rank && rank === rematch.bestRank ? explainGame({ ...ours, rank }, rivals) : null;
  return { ...alone, rematch, verdict, plans: [own, ...others] };
}
