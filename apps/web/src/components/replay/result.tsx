import { formatCount } from "@slalom/runtime";
import type { ReactNode } from "react";
import type { StoredGame } from "~/lib/api";
import { ordinal } from "~/lib/format";
import { Name } from "./name";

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
  const { player, rank, score, rival, tieBreak, tiesLost } = verdict;
  const subject = isUs ? "We" : <Name name={player} />;
  if (!rival)
    return (
      <>
        {subject} scored {score}, and no other result is stored.
      </>
    );
  const other = <Name name={rival.player} />;
  if (rank === rival.rank) {
    const place = rank === 1 ? "first" : ordinal(rank);
    const how = tieBreak === "level" ? " and were level after every step" : "";
    const scores = score === rival.score ? `both scored ${score}${how}` : `the scores were ${score} and ${rival.score}`;
    return (
      <>
        {subject} shared {place} place with {other}: {scores}.
      </>
    );
  }

  const isWon = rank < rival.rank;
  const opening = (
    <>
      {subject} {rank > 1 && `came ${ordinal(rank)}, and `}
      {isWon ? "won against" : "lost to"} {other}
    </>
  );
  if (score !== rival.score) {
    const ties = tiesLost > 0 && `, and to ${formatCount(tiesLost, "player")} with the same score on the tie-break`;
    return (
      <>
        {opening} by {Math.abs(score - rival.score)} in score, {score} to {rival.score}
        {ties}.
      </>
    );
  }
  const leader = isUs ? (isWon ? "we" : "they") : isWon ? subject : other;
  return (
    <>
      {opening} on the tie-break: both scored {score}
      <TieBreak {...{ tieBreak, leader }} />.
    </>
  );
}

function TieBreak({ tieBreak, leader }: Pick<Verdict, "tieBreak"> & { leader: ReactNode }): ReactNode {
  if (tieBreak === null) return " (the stored plans do not show which step decided)";
  if (tieBreak === "level") return <> and were level after every step, but {leader} submitted first</>;
  const { step, ours, theirs } = tieBreak;
  return (
    <>
      , but after step {step} {leader} led {Math.max(ours, theirs)} to {Math.min(ours, theirs)}
    </>
  );
}
