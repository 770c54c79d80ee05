import { parseAsInteger, useQueryStates } from "nuqs";
import type { Contest } from "./api";

/** A page lists at most this many games at once, so that it is as quick after days as after hours. */
export const MAX_LISTED_GAMES = 2000;
/** The default range moves on in steps, so that its data is not asked for under a new name with every game. */
const STEP = 500;

/** As typed, or as the address has it. */
type Ends = { readonly from: number | null; readonly to: number | null };

/** `zoom` chooses as a step that Back undoes. */
export function useChosenRange(): { chosen: Ends } & Record<"choose" | "zoom", (ends: Partial<Ends>) => unknown> {
  const [chosen, choose] = useQueryStates({ from: parseAsInteger, to: parseAsInteger });
  return { chosen, choose, zoom: (ends) => choose(ends, { history: "push" }) };
}

/** The games to list: by default all, or the last 1,000 to 1,500. `to` is left out where they follow the latest game. */
export function limitRange(contest: Contest, chosen: Ends): { contestId: number; from: number; to?: number } {
  const last = Math.min(chosen.to ?? Infinity, contest.lastGameId);
  const from = Math.max(1, chosen.from ?? (Math.floor(last / STEP) - 2) * STEP + 1);
  const limit = Math.max(from, contest.firstGameId) + MAX_LISTED_GAMES - 1;
  const to = last > limit ? limit : chosen.to === null ? undefined : Math.max(0, chosen.to);
  return { contestId: contest.id, from, to };
}
