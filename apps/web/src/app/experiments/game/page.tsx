"use client";

import { parseGame } from "@slalom/sim";
import { summariseStderr } from "@slalom/solver/trouble";
import { parseAsInteger, useQueryStates } from "nuqs";
import type { ReactNode } from "react";
import { PageTitle } from "~/components/layout";
import { Link } from "~/components/link";
import { ProgramOutput } from "~/components/program-output";
import { explainGame } from "~/components/replay/explain-game";
import { RaceView } from "~/components/replay/race-view";
import { Name, Opening, Sentence } from "~/components/replay/sentence";
import { Empty, Query } from "~/components/states";
import { type Outputs, trpc } from "~/lib/api";
import { ordinal } from "~/lib/format";
import { useLinks } from "~/lib/use-contest";
import { formatTargets } from "../../playground/address";
import { formatRank, type Pair, parseAsSide, usePairLinks } from "../side";

/** Game `i` of side `a`, against side `b` or the contest's players. */
export default function TrialPage(): ReactNode {
  const [{ a, b, i }] = useQueryStates({ a: parseAsSide, b: parseAsSide, i: parseAsInteger.withDefault(0) });
  if (!a) return <Empty title="This address names no run" />;
  return (
    <Query key={i} of={trpc.runs.game.queryOptions({ a, b, index: i })}>
      {(trial) => <Trial {...trial} pair={{ a, b }} />}
    </Query>
  );
}

function Trial({ pair, name, seed, targets, entrants, rematch }: Outputs["runs"]["game"] & { pair: Pair }): ReactNode {
  const playground = useLinks()("/playground", { targets: formatTargets(parseGame(targets)), seed });
  const [ours, rival] = entrants;
  const failures = entrants.flatMap(({ player, detail }) => (detail ? [{ player, detail }] : []));
  const isDecided = rival && (!rematch || ours.rank === rematch.bestRank);
  const open =
    rematch?.rank && ` That ranks ${formatRank(rematch)}, since the stored plans do not settle the tie-break.`;
  const text = isDecided ? explainGame(targets, entrants) : `{0} scored ${ours.score}.${open || ""}`;
  const played = rematch?.playedRank && `came ${ordinal(rematch.playedRank)} with a score of ${rematch.playedScore}`;
  return (
    <>
      <PageTitle
        title={name}
        hint={`Run ${pair.a.runId}, played with the seed ${seed}.`}
        actions={
          <>
            <Link className="button" href={playground}>
              Open in the playground
            </Link>
            <Link className="button" href={usePairLinks(pair)()}>
              ← Run {pair.a.runId}
            </Link>
          </>
        }
      />
      <Opening tone={failures.length > 0 ? "bad" : isDecided && ours.rank === 1 && rival.rank > 1 ? "good" : "plain"}>
        {failures.map(({ player, detail }) => (
          <span key={player} className="block">
            <Name name={player} /> failed: {summariseStderr(detail)}
          </span>
        ))}
        <Sentence text={text} names={entrants.map(({ player }) => player)} />
        {rematch && ` In the contest, we ${played || "missed this game"}.`}
      </Opening>
      {failures.map(
        ({ player, detail }) =>
          detail.includes("\n") && (
            <ProgramOutput key={player} title={`The whole failure of ${player}`} text={detail} />
          ),
      )}
      <RaceView
        targets={targets}
        players={[...entrants, { player: "the played plan", plan: rematch?.plan }]}
        file={{ name, seed }}
        hint={rematch && rematch.playedRank !== 1 && !rival?.plan && "The winner's plan is not stored."}
      />
    </>
  );
}
