"use client";

import { parseGame } from "@slalom/sim";
import { useQuery } from "@tanstack/react-query";
import { parseAsInteger, useQueryStates } from "nuqs";
import { type ReactNode, useMemo } from "react";
import { PageTitle } from "~/components/layout";
import { Link } from "~/components/link";
import { Downloads } from "~/components/replay/downloads";
import { RaceView } from "~/components/replay/race-view";
import { Empty, Loaded } from "~/components/states";
import { useTRPC } from "~/lib/api";
import { RIVAL, US } from "~/lib/colours";
import { fly } from "~/lib/flight";
import { useLinks } from "~/lib/use-contest";
import { formatSide, parseAsSide } from "../side";

/** Game `i` of side `a`, with game `j` of side `b` as its ghost. */
export default function TrialPage(): ReactNode {
  const trpc = useTRPC();
  const linkTo = useLinks();
  const index = parseAsInteger.withDefault(0);
  const [{ a, b, i, j }] = useQueryStates({
    a: parseAsSide.withDefault({ runId: 1, side: 0 }),
    b: parseAsSide,
    i: index,
    j: index,
  });
  const first = useQuery(trpc.runs.game.queryOptions({ runId: a.runId, index: i }));
  const second = useQuery({ ...trpc.runs.game.queryOptions({ runId: b?.runId ?? 0, index: j }), enabled: b !== null });

  const runs = useQuery(trpc.runs.all.queryOptions()).data;
  const [nameOfA = "A", nameOfB = "B"] = [a, b].map((side) =>
    side ? runs?.find(({ id }) => id === side.runId)?.names[side.side] : undefined,
  );

  const race = useMemo(() => {
    if (!first.data) return undefined;
    // Two sides may have one name, as when a planner is compared with its older version.
    const names = nameOfA === nameOfB ? [`${nameOfA} (A)`, `${nameOfB} (B)`] : [nameOfA, nameOfB];
    const game = parseGame(first.data.targets);
    const [main, ghost] = [first.data.plans[a.side], b && second.data?.plans[b.side]].flatMap((plan, side) =>
      plan ? [{ name: names[side] ?? "", colour: side === 0 ? US : RIVAL, flight: fly(game, plan) }] : [],
    );
    return main && { game, racers: ghost ? [main, ghost] : [main] };
  }, [first.data, second.data, a, b, nameOfA, nameOfB]);

  return (
    <Loaded query={first}>
      {({ name, seed, targets }) => (
        <>
          <PageTitle
            title={name}
            hint={`${nameOfA} is from run ${a.runId}${b ? `, and ${nameOfB} from run ${b.runId}` : ""}. Seed ${seed}.`}
            actions={
              <Link
                className="button"
                href={linkTo("/experiments", { a: formatSide(a), ...(b && { b: formatSide(b) }) })}
              >
                ← Experiments
              </Link>
            }
          />
          {race ? (
            <RaceView
              {...race}
              underCharts={<Downloads name={name} targets={targets} fields={{ name, seed }} racers={race.racers} />}
            />
          ) : (
            <Empty title="There is no plan to replay">Neither side gave a legal one.</Empty>
          )}
        </>
      )}
    </Loaded>
  );
}
