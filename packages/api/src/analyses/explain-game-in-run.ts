/** One game of a run, against another side or, in a rematch, against the contest's players. */
import { type Database, findCountedPlan, findGame, getRunGame, makeTrialFinder, type RunGame } from "@slalom/db";
import { decideOutcome, summariseRematch } from "@slalom/experiments/statistics";
import { namePair, type RunSide } from "./compare-sides";
import { type Entrant, explainGame, type Verdict } from "./explain-game";

export interface ExplainedTrial extends Pick<RunGame, "name" | "seed" | "targets"> {
  /** Side `a` first, and then the others by rank. */
  readonly plans: { name: string; plan: string[] | null; failure?: string | null }[];
  readonly score: number;
  readonly verdict: Verdict | null;
  readonly rematch?: ReturnType<typeof summariseRematch>["games"][number];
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
  const enter = ({ score, pointSteps }: typeof trial, rank: number, as = player): Entrant => ({
    player: as,
    rank,
    score,
    pointSteps,
  });

  const other = b && makeTrialFinder(b.run, b.side)(game.key, seed);
  if (other) {
    const plan = (await getRunGame(db, b.run.id, other.index)).plans[b.side] ?? null;
    const outcome = decideOutcome({ a: trial, b: other.trial });
    const verdict = explainGame(enter(trial, outcome < 0 ? 2 : 1), [
      enter(other.trial, outcome > 0 ? 2 : 1, otherName),
    ]);
    return { ...alone, verdict, plans: [own, { name: otherName, plan, failure: other.trial.detail }] };
  }
  const { contest } = a.run;
  if (b || !contest || !played) return alone;

  const rematch = summariseRematch(a.run).games.find((each) => each.index === index);
  const rank = rematch?.rank;
  const stored = await findGame(db, contest.id, played.gameId);
  const others = (stored?.results ?? []).map((each) => ({
    name: each.player,
    plan: stored && findCountedPlan(stored, each.player, contest.player),
  }));
  const rivals = played.rivals.map((rival, i) => ({ ...rival, rank: i + (rank && i + 1 >= rank ? 2 : 1) }));
  const verdict = rank && rank === rematch.bestRank ? explainGame(enter(trial, rank), rivals) : null;
  return { ...alone, rematch, verdict, plans: [own, ...others] };
}
