import { BOUND, MAX_OPTIONAL, MAX_REQUIRED, type WireGame } from "@slalom/sim";
import { FAMILY_NAMES } from "@slalom/solver/names";
import { skipToken, useQuery } from "@tanstack/react-query";
import { type inferParserType, parseAsInteger, parseAsString, parseAsStringLiteral } from "nuqs";
import { useMemo } from "react";
import { trpc } from "~/lib/api";
import { useContestId, useContests } from "~/lib/use-contest";
import { parseTargets } from "./address";

const BAD_ADDRESS = `The targets in the address are not a game. A game has 1 to ${MAX_REQUIRED} required and up to ${MAX_OPTIONAL} optional targets, strictly within ±${BOUND}.`;

/** The address names a game that was pasted or edited, or else a stored one, or else a generated one. */
export const SOURCE = {
  targets: parseAsString,
  game: parseAsInteger,
  family: parseAsStringLiteral(FAMILY_NAMES).withDefault("mixed"),
  seed: parseAsInteger.withDefault(1),
};
export type Source = inferParserType<typeof SOURCE>;

/** With no targets and no problem, the game is still loading. A stored game comes with our plan in it. */
export function useGame(source: Source): { targets?: WireGame | null; problem?: string; plan?: string[] | null } {
  const { targets: text, game: gameId, family, seed } = source;
  const contestId = useContestId();
  const hasNoContest = useContests().data?.length === 0;
  const key = gameId === null || contestId === undefined ? skipToken : { contestId, gameId };
  const { data, error } = useQuery(trpc.games.byId.queryOptions(key));
  const enabled = !text && gameId === null;
  const generated = useQuery(trpc.playground.generate.queryOptions({ family, seed }, { enabled }));
  const edited = useMemo(() => (text ? parseTargets(text) : undefined), [text]);

  if (text) return { targets: edited, problem: BAD_ADDRESS, plan: data?.plan };
  if (gameId === null) return { targets: generated.data, problem: generated.error?.message };
  if (hasNoContest) return { problem: "No contest is stored, so there is no game to reopen." };
  return { ...data, problem: data ? `Game ${gameId} is stored without its targets.` : error?.message };
}
