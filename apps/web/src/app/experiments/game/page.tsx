"use client";

import { formatCommand } from "@slalom/runtime";
import { parseGame } from "@slalom/sim";
import { summariseStderr } from "@slalom/solver/trouble";
import { useQuery } from "@tanstack/react-query";
import { parseAsInteger, useQueryStates } from "nuqs";
import { type ReactNode, useMemo } from "react";
import { PageTitle } from "~/components/layout";
import { Link } from "~/components/link";
import { ProgramOutput } from "~/components/program-output";
import { Downloads } from "~/components/replay/downloads";
import { Name, Sentence } from "~/components/replay/name";
import { RaceView } from "~/components/replay/race-view";
import { Opening, Result } from "~/components/replay/result";
import { Empty, Loaded } from "~/components/states";
import { type Outputs, useTRPC } from "~/lib/api";
import { RIVAL, US } from "~/lib/colours";
import { fly } from "~/lib/flight";
import { ordinal } from "~/lib/format";
import { useLinks } from "~/lib/use-contest";
import { formatTargets } from "../../playground/address";
import { formatRank } from "../rematch";
import { type Pair, parseAsSide, usePairLinks } from "../side";

type Trial = Outputs["runs"]["game"];

/** Game `i` of side `a`, against side `b` or the contest's players. */
export default function TrialPage(): ReactNode {
  const [{ a, b, i }] = useQueryStates({ a: parseAsSide, b: parseAsSide, i: parseAsInteger.withDefault(0) });
  return a ? <TrialLoader pair={{ a, b }} index={i} /> : <Empty title="This address names no run" />;
}

function TrialLoader({ pair, index }: { pair: Pair; index: number }): ReactNode {
  const query = useQuery(useTRPC().runs.game.queryOptions({ ...pair, index }));
  return <Loaded query={query}>{(trial) => <TrialView key={index} pair={pair} trial={trial} />}</Loaded>;
}

function TrialView({ pair, trial }: { pair: Pair; trial: Trial }): ReactNode {
  const { name, seed, targets, plans, rematch } = trial;
  const linkTo = useLinks();
  const linkToPair = usePairLinks(pair);
  const game = useMemo(() => parseGame(targets), [targets]);
  const racers = useMemo(
    () =>
      plans.flatMap(({ name, plan }, i) =>
        plan ? [{ name, colour: i === 0 ? US : RIVAL, flight: fly(game, plan) }] : [],
      ),
    [game, plans],
  );
  const file = name.replace(/[^\w.-]+/g, "_").replace(/^[.-]/, "_");
  return (
    <>
      <PageTitle
        title={name}
        hint={`Run ${pair.a.runId}, played with the seed ${seed}.`}
        actions={
          <>
            <Link className="button" href={linkTo("/playground", { targets: formatTargets(game), seed })}>
              Open in the playground
            </Link>
            <Link className="button" href={linkToPair()}>
              ← Run {pair.a.runId}
            </Link>
          </>
        }
      />
      <Outcome {...trial} />
      {plans.map(
        (each) =>
          each.failure?.includes("\n") && (
            <ProgramOutput key={each.name} title={`The whole failure of ${each.name}`} text={each.failure} />
          ),
      )}
      <RaceView
        {...{ game, racers }}
        hint={rematch && !plans[1]?.plan && "The winner's plan is not stored."}
        underCharts={
          <Downloads
            {...{ targets, racers }}
            name={file}
            fields={{ name, seed }}
            hint={`The JSON file holds the seed, so \`${formatCommand(`solve ${file}.json --planner PLANNER`)}\` plays it again.`}
          />
        }
      />
    </>
  );
}

function Outcome({ plans, score, verdict, rematch }: Trial): ReactNode {
  const failed = plans.filter(({ failure }) => failure);
  const played = rematch?.playedRank
    ? `we came ${ordinal(rematch.playedRank)} with a score of ${rematch.playedScore}`
    : "we missed this game";
  const open = rematch?.rank
    ? ` That ranks ${formatRank(rematch)}, since the stored plans do not settle the tie-break.`
    : "";
  return (
    <Opening tone={failed.length > 0 ? "bad" : verdict?.rank === 1 && verdict.rival?.rank !== 1 ? "good" : "plain"}>
      {failed.map(({ name, failure }) => (
        <span key={name} className="block">
          <Name name={name} /> failed: {summariseStderr(failure ?? "")}
        </span>
      ))}
      {verdict ? (
        <Result verdict={verdict} />
      ) : (
        <Sentence text={`{0} scored ${score}.${open}`} names={plans.map(({ name }) => name)} />
      )}
      {rematch && ` In the contest, ${played}.`}
    </Opening>
  );
}
