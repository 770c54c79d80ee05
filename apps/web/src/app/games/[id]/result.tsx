import type { ReactNode } from "react";
import type { Contest, StoredGame } from "~/lib/api";
import { ordinal } from "~/lib/format";

type Verdict = NonNullable<StoredGame["verdict"]>;

const Name = ({ player }: { player: string }): ReactNode => <bdi className="font-bold">{player}</bdi>;

/** The one sentence that says how a game ended for us, and why. */
export function Result({ contest, stored }: { contest: Contest; stored: StoredGame }): ReactNode {
  const { verdict, isRanked } = stored;
  const isMissed = !verdict && (stored.missCause !== null || (isRanked && contest.player !== null));
  const look =
    verdict?.rank === 1 ? "border-good bg-good-wash" : isMissed ? "border-bad bg-bad-wash" : "border-muted bg-card";
  return (
    <p id="result" className={`rounded-lg border-l-4 px-4 py-3 text-lg wrap-anywhere sm:text-xl ${look}`}>
      {verdict ? <Played {...verdict} /> : isMissed ? describeMiss(contest, stored) : <Watched {...stored} />}
    </p>
  );
}

function describeMiss({ source }: Contest, { missCause }: StoredGame): string {
  const unknown = source === "imported" ? "An imported table does not say why." : "The bot recorded no cause.";
  return `We missed this game. ${missCause ?? unknown}`;
}

function Watched({ results: [winner, second] }: StoredGame): ReactNode {
  if (!winner) return "This game has no result yet.";
  return (
    <>
      <Name player={winner.player} /> won with a score of {winner.score}
      {second && (second.score === winner.score ? ", on the tie-break" : `, by ${winner.score - second.score}`)}.
    </>
  );
}

function Played({ rank, score, rival, tieBreak, tiesLost }: Verdict): ReactNode {
  if (!rival) return `We won with a score of ${score}, as the only player.`;
  const name = <Name player={rival.player} />;
  const opening =
    rank === 1 ? (
      <>We won against {name}</>
    ) : (
      <>
        We came {ordinal(rank)}, and lost to {name}
      </>
    );
  if (rival.score === score) {
    return (
      <>
        {opening} on the tie-break: both scored {score}
        {describeTieBreak(tieBreak, rank === 1)}.
      </>
    );
  }
  const ties =
    tiesLost === 0
      ? ""
      : `, and to ${tiesLost === 1 ? "one player" : `${tiesLost} players`} with our score on the tie-break`;
  return (
    <>
      {opening} by {Math.abs(score - rival.score)} in score, {score} to {rival.score}
      {ties}.
    </>
  );
}

function describeTieBreak(tieBreak: Verdict["tieBreak"], isWon: boolean): string {
  if (tieBreak === null) return " (the step that decided is not known without both plans)";
  if (tieBreak === "earlier-submission")
    return ` and were level after every step, but ${isWon ? "we" : "they"} submitted first`;
  const { step, ours, theirs } = tieBreak;
  return `, but after step ${step} ${isWon ? `we led ${ours} to ${theirs}` : `they led ${theirs} to ${ours}`}`;
}
