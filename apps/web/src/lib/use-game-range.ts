import { parseAsInteger, useQueryStates } from "nuqs";
import type { Contest } from "./api";

/** A page lists at most this many games at once, so that it is as quick after days as after hours. */
export const MAX_LISTED_GAMES = 2000;
/** The default range moves on in steps, so that its data is not asked for under a new name with every game. */
const STEP = 500;

export interface GameRange {
  readonly from: number;
  /** Open where the range follows the latest game. */
  readonly to?: number;
}

interface GameRangeControl {
  readonly range: GameRange;
  /** As typed, or as the address has it. */
  readonly chosen: { readonly from: number | null; readonly to: number | null };
  readonly choose: (ends: Partial<GameRangeControl["chosen"]>) => unknown;
  /** Chooses as a step that Back undoes. */
  readonly zoom: (ends: GameRangeControl["chosen"]) => unknown;
  /** Whether the limit has left out games that were asked for. */
  readonly isCut: boolean;
}

/** The whole contest, or the last 1,000 to 1,500 games of a longer one. */
export function getDefaultRange({ lastGameId }: Pick<Contest, "lastGameId">): GameRange {
  return { from: Math.max(0, Math.floor(lastGameId / STEP) - 2) * STEP + 1 };
}

/** The games that a page is about, from the address. */
export function useGameRange(contest: Contest): GameRangeControl {
  const [chosen, choose] = useQueryStates({ from: parseAsInteger, to: parseAsInteger });
  const last = Math.min(chosen.to ?? Infinity, contest.lastGameId);
  const from = Math.max(0, chosen.from ?? getDefaultRange({ lastGameId: last }).from);
  const limit = Math.max(from, contest.firstGameId) + MAX_LISTED_GAMES - 1;
  const to = last > limit ? limit : chosen.to === null ? undefined : Math.max(0, chosen.to);
  return {
    range: { from, to },
    chosen,
    choose,
    zoom: (ends) => choose(ends, { history: "push" }),
    isCut: last > limit || (chosen.from === null && from > contest.firstGameId),
  };
}
