import { BOUND, type Game, isInBounds, MAX_OPTIONAL, MAX_REQUIRED, type Point, parseGame } from "@slalom/sim";
import { FAMILY_NAMES } from "@slalom/solver/names";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useSearchParams } from "next/navigation";
import { createParser, parseAsInteger, parseAsStringLiteral, type UseQueryStatesReturn, useQueryStates } from "nuqs";
import { useMemo } from "react";
import { useTRPC } from "~/lib/api";
import { useContestId } from "~/lib/use-contest";

/** A game in an address: its radius, its required targets' coordinates, and its optional targets'. */
const parseAsGame = createParser<Game>({
  serialize: ({ radius, required, optional }) =>
    [radius, ...[required, optional].map((points) => points.flatMap(({ x, y }) => [x, y]).join())].join("~"),
  parse: (text) => {
    const [[radius = 0] = [], ...lists] = text.split("~").map((part) => (part ? part.split(",").map(Number) : []));
    const [required = [], optional = []] = lists.map((list) =>
      list.flatMap((x, i): Point[] => (i % 2 ? [] : [{ x, y: list[i + 1] ?? Number.NaN }])),
    );
    const isLegal =
      radius > 0 && required.length > 0 && required.length <= MAX_REQUIRED && optional.length <= MAX_OPTIONAL;
    return isLegal && [...required, ...optional].every(({ x, y }) => isInBounds(x) && isInBounds(y))
      ? { radius, required, optional }
      : null;
  },
  eq: (a, b) => JSON.stringify(a) === JSON.stringify(b),
});

const BAD_ADDRESS = `The targets in the address are not a game. A game has 1 to ${MAX_REQUIRED} required and up to ${MAX_OPTIONAL} optional targets, strictly within ±${BOUND}.`;

const SOURCE = {
  family: parseAsStringLiteral(FAMILY_NAMES).withDefault("mixed"),
  seed: parseAsInteger.withDefault(1),
  game: parseAsInteger,
  targets: parseAsGame,
};

export interface GameSource {
  readonly source: UseQueryStatesReturn<typeof SOURCE>[0];
  readonly setSource: UseQueryStatesReturn<typeof SOURCE>[1];
  readonly game: Game | undefined;
  /** Our plan, for a stored game that has not been changed. */
  readonly storedPlan: readonly string[] | undefined;
  readonly problem: string | undefined;
}

/** The playground's game, from the address: one that was pasted or edited, or else a stored one, or else a generated one. */
export function useGame(): GameSource {
  const trpc = useTRPC();
  const [source, setSource] = useQueryStates(SOURCE);
  const { family, seed, game: gameId, targets } = source;
  const contestId = useContestId() ?? 0;
  const written = useSearchParams().get("targets");
  const isStored = !targets && gameId !== null;
  const stored = useQuery({
    ...trpc.games.byId.queryOptions({ contestId, gameId: gameId ?? 0 }),
    enabled: isStored,
    placeholderData: keepPreviousData,
  });
  const generated = useQuery({
    ...trpc.playground.generate.queryOptions({ family, seed }),
    enabled: !targets && !isStored,
    placeholderData: keepPreviousData,
  });

  const loaded = isStored ? stored.data?.targets : generated.data;
  const game = useMemo(() => targets ?? (loaded ? parseGame(loaded) : undefined), [targets, loaded]);
  const storedPlan = (isStored && stored.data?.plan) || undefined;
  if (!targets && written && !parseAsGame.parse(written))
    return { source, setSource, storedPlan, game: undefined, problem: BAD_ADDRESS };
  const problem =
    (isStored ? stored : generated).error?.message ??
    (loaded === null ? `Game ${gameId} is stored without its targets.` : undefined);
  return { source, setSource, storedPlan, game, problem: game ? undefined : problem };
}
