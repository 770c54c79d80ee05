/** The one sentence that says how a game of a contest, an experiment or a rematch ended, and why. */
import { formatCount } from "@slalom/runtime";
import {
  comparePointSteps,
  evaluate,
  findDecidingPoint,
  listPointSteps,
  type PointSteps,
  parseGame,
  type WireGame,
} from "@slalom/sim";
import type { Outputs } from "../../lib/api";
import { ordinal } from "../../lib/format";

type Entrant = Outputs["runs"]["game"]["entrants"][number];

/** `{0}` stands for the first entrant, or with `isUs` "we" does. `{1}` stands for the best of the others, who come by rank. */
export function explainGame(
  targets: WireGame | null,
  [ours, ...others]: [Entrant, ...Entrant[]],
  isUs = false,
): string {
  const { rank, score } = ours;
  const [rival] = others;
  const [subject, we, they] = isUs ? ["We", "we", "they"] : ["{0}", "{0}", "{1}"];
  if (!rival) return `${subject} scored ${score}, and no other result is stored.`;

  const [outcome, leader] = rank < rival.rank ? ["won against", we] : ["lost to", they];
  const opening = `${subject} ${rank > 1 ? `came ${ordinal(rank)}, and ` : ""}${outcome} {1}`;
  const shared = `${subject} shared ${rank === 1 ? "first" : ordinal(rank)} place with {1}`;
  if (score !== rival.score) {
    const tiesLost = others.filter((other) => other.rank < rank && other.score === score).length;
    const ties = tiesLost > 0 ? `, and to ${formatCount(tiesLost, "player")} with the same score on the tie-break` : "";
    const margin = rank === rival.rank ? `${shared}:` : `${opening} by ${Math.abs(score - rival.score)} in score,`;
    return `${margin} ${score} to ${rival.score}${ties}.`;
  }

  const [a, b] = [ours, rival].map((entrant) => findPointSteps(targets, entrant));
  const order = a && b && Math.sign(comparePointSteps(a, b));
  const level = `both scored ${score} and were level after every step`;
  if (rank === rival.rank)
    return order === 0 ? `${subject} tied with {1}: ${level}.` : `${shared}: both scored ${score}.`;
  if (order === 0) return `${opening} on the tie-break: ${level}, but ${leader} submitted first.`;
  const tie = `${opening} on the tie-break: both scored ${score}`;
  if (!a || !b || order !== Math.sign(rank - rival.rank))
    return `${tie} (the stored plans do not show which step decided).`;
  const point = findDecidingPoint(a, b);
  const step = Math.max(a[point] ?? 0, b[point] ?? 0) - 1;
  const scores = [a, b].map((steps) => steps.filter((each) => each <= step).length);
  return `${tie}, but after step ${step} ${leader} led ${Math.max(...scores)} to ${Math.min(...scores)}.`;
}

/** Undefined where the plan is not stored, or disagrees with the server's score and so explains nothing. */
function findPointSteps(targets: WireGame | null, { score, plan, pointSteps }: Entrant): PointSteps | undefined {
  const flown = targets && plan && evaluate(parseGame(targets), plan.map(Number));
  const steps = pointSteps ?? (flown && listPointSteps(flown.steps.map((step) => step.score)));
  return steps?.length === score ? steps : undefined;
}
