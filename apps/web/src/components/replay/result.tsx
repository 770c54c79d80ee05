import { formatCount } from "@slalom/runtime";
import type { ReactNode } from "react";
import type { StoredGame } from "~/lib/api";
import { ordinal } from "~/lib/format";
import { Sentence } from "./name";

type Verdict = NonNullable<StoredGame["verdict"]>;

const LOOKS = { good: "border-good bg-good-wash", bad: "border-bad bg-bad-wash", plain: "border-muted bg-card" };

/** What a game's page opens with. */
export function Opening({ tone = "plain", children }: { tone?: keyof typeof LOOKS; children: ReactNode }): ReactNode {
  return (
    <p id="result" className={`rounded-lg border-l-4 px-4 py-3 text-lg wrap-break-word sm:text-xl ${LOOKS[tone]}`}>
      {children}
    </p>
  );
}

/** The one sentence that says how a game ended, and why. With `isUs`, it speaks of "we". */
export function Result({ verdict, isUs = false }: { verdict: Verdict; isUs?: boolean }): ReactNode {
  const text = `${isUs ? "We" : "{0}"} ${describeResult(verdict, isUs ? ["we", "they"] : ["{0}", "{1}"])}.`;
  return <Sentence text={text} names={[verdict.player, verdict.rival?.player ?? ""]} />;
}

function describeResult({ rank, score, rival, tieBreak, tiesLost }: Verdict, [we, they]: readonly string[]): string {
  if (!rival) return `scored ${score}, and no other result is stored`;
  const scores = score === rival.score ? `both scored ${score}` : `${score} to ${rival.score}`;
  const level = `${scores} and were level after every step`;
  if (rank === rival.rank && tieBreak === "level") return `tied with {1}: ${level}`;
  if (rank === rival.rank) return `shared ${rank === 1 ? "first" : ordinal(rank)} place with {1}: ${scores}`;

  const [outcome, leader] = rank < rival.rank ? ["won against", we] : ["lost to", they];
  const opening = `${rank > 1 ? `came ${ordinal(rank)}, and ` : ""}${outcome} {1}`;
  const ties = tiesLost > 0 ? `, and to ${formatCount(tiesLost, "player")} with the same score on the tie-break` : "";
  if (score !== rival.score) return `${opening} by ${Math.abs(score - rival.score)} in score, ${scores}${ties}`;
  if (!tieBreak) return `${opening} on the tie-break: ${scores} (the stored plans do not show which step decided)`;
  if (tieBreak === "level") return `${opening} on the tie-break: ${level}, but ${leader} submitted first`;
  const { step, ours, theirs } = tieBreak;
  const lead = `${leader} led ${Math.max(ours, theirs)} to ${Math.min(ours, theirs)}`;
  return `${opening} on the tie-break: ${scores}, but after step ${step} ${lead}`;
}
