import { findOutcome, isWon, OUTCOME_NAMES } from "@slalom/api/debrief";
import type { ReactNode } from "react";
import { Card } from "~/components/layout";
import { GameLink } from "~/components/link";
import type { GameSummary, Overview } from "~/lib/api";
import { ordinal } from "~/lib/format";

/** Up to this rank, a game still earns over half of a win's rank points. */
const PODIUM = 3;

function getLook({ rank }: GameSummary): string {
  if (rank === null) return "bg-alarm text-white";
  if (rank === 1) return "bg-us text-card";
  return rank <= PODIUM ? "bg-us-wash text-us" : "bg-well text-muted";
}

/** Our rank in each recent game, the latest last. */
export function RankStrip({ overview: { recent } }: { overview: Overview }): ReactNode {
  const games = recent.length === 1 ? "the last game" : `the last ${recent.length} games`;
  const numMissed = recent.filter(({ rank }) => rank === null).length;
  return (
    <Card title={`Our rank in ${games}`} hint={`We won ${recent.filter(isWon).length} and missed ${numMissed}.`}>
      <ol aria-label="Recent ranks" className="grid grid-cols-10 gap-1 md:grid-cols-15 xl:grid-cols-30">
        {recent.toReversed().map((game) => {
          const { gameId, rank, missCause } = game;
          const label = `Game ${gameId}: ${rank === null ? "" : `${ordinal(rank)}. `}${OUTCOME_NAMES[findOutcome(game)]}. ${(rank === null && missCause) || ""}`;
          return (
            <li key={gameId}>
              <GameLink gameId={gameId} title={label} aria-label={label} className="grid text-center hover:opacity-80">
                <span className={`rounded-md py-1 text-lg font-bold ${getLook(game)}`}>{rank ?? "×"}</span>
                <span className="truncate text-[0.7rem] text-muted">{gameId}</span>
              </GameLink>
            </li>
          );
        })}
      </ol>
    </Card>
  );
}
