import { BOUND, type Game, MAX_OPTIONAL, MAX_REQUIRED, parseGame } from "@slalom/sim";
import { FAMILY_NAMES } from "@slalom/solver/names";
import { useQuery } from "@tanstack/react-query";
import { type inferParserType, parseAsInteger, parseAsString, parseAsStringLiteral, useQueryStates } from "nuqs";
import { useMemo, useState } from "react";
import { useTRPC } from "~/lib/api";
import { useContestId, useContests } from "~/lib/use-contest";
import { parseTargets } from "./address";

const BAD_ADDRESS = `The targets in the address are not a game. A game has 1 to ${MAX_REQUIRED} required and up to ${MAX_OPTIONAL} optional targets, strictly within ±${BOUND}.`;

/** The address names a game that was pasted or edited, or else a stored one, or else a generated one. */
const SOURCE = {
  targets: parseAsString,
  game: parseAsInteger,
  family: parseAsStringLiteral(FAMILY_NAMES).withDefault("mixed"),
  seed: parseAsInteger.withDefault(1),
};
type Source = inferParserType<typeof SOURCE>;

export const PASTED = "your plan";

interface NamedPlan {
  readonly name: string;
  /** Left out until a planner has found its first plan. */
  readonly angles?: readonly (string | number)[];
}

interface Change extends Partial<Source> {
  /** Those that stay. */
  readonly plans: readonly NamedPlan[];
  /** Changes in a row with the same gesture, such as the moves of one drag, are undone together. */
  readonly gesture?: string | number;
}

export interface Playground {
  readonly source: Source;
  readonly game: Game | undefined;
  /** Why there is no game. Without a problem, it is still loading. */
  readonly problem: string | undefined;
  /** The one that was last pasted or asked for comes first. */
  readonly plans: readonly NamedPlan[];
  /** Our plan in a stored game. */
  readonly storedPlan: readonly string[] | undefined;
  readonly change: (change: Change) => void;
  readonly undo: (() => void) | undefined;
  /** Puts a plan first. */
  readonly showPlan: (plan: NamedPlan) => void;
  /** Changes a plan where it stands, so that a running planner never takes the place of a pasted plan. */
  readonly updatePlan: (plan: NamedPlan) => void;
}

/** The Playground's game and plans, and the way back to earlier ones. */
export function usePlayground(): Playground {
  const [source, setSource] = useQueryStates(SOURCE);
  const [plans, setPlans] = useState<readonly NamedPlan[]>([]);
  const [history, setHistory] = useState<readonly Change[]>([]);
  const last = history.at(-1);
  const apply = ({ plans: kept, gesture, ...to }: Change): void => {
    setPlans(kept);
    void setSource(to);
  };
  return {
    ...{ source, plans, ...useGame(source) },
    change: (change) => {
      const { gesture } = change;
      if (gesture === undefined || gesture !== last?.gesture) setHistory([...history, { ...source, plans, gesture }]);
      apply(change);
    },
    undo:
      last &&
      (() => {
        setHistory(history.slice(0, -1));
        apply(last);
      }),
    showPlan: (plan) => setPlans((before) => [plan, ...before.filter(({ name }) => name !== plan.name)]),
    updatePlan: (plan) => setPlans((before) => before.map((each) => (each.name === plan.name ? plan : each))),
  };
}

function useGame({ targets, game: gameId, family, seed }: Source): Pick<Playground, "game" | "problem" | "storedPlan"> {
  const trpc = useTRPC();
  const contestId = useContestId();
  const hasNoContest = useContests().data?.length === 0;
  const isStored = gameId !== null;
  const stored = useQuery({
    ...trpc.games.byId.queryOptions({ contestId: contestId ?? 0, gameId: gameId ?? 0 }),
    enabled: isStored && contestId !== undefined,
  });
  const generated = useQuery({
    ...trpc.playground.generate.queryOptions({ family, seed }),
    enabled: !targets && !isStored,
  });
  const loaded = isStored ? stored.data?.targets : generated.data;
  const game = useMemo(
    () => (targets ? parseTargets(targets) : loaded ? parseGame(loaded) : undefined),
    [targets, loaded],
  );

  function findProblem(): string | undefined {
    if (targets) return BAD_ADDRESS;
    if (!isStored) return generated.error?.message;
    if (hasNoContest) return "No contest is stored, so there is no game to reopen.";
    return loaded === null ? `Game ${gameId} is stored without its targets.` : stored.error?.message;
  }
  return { game, problem: findProblem(), storedPlan: (isStored && stored.data?.plan) || undefined };
}
