/** The games that a search plays, and the unseen games on which its winner is checked. */
import { type Database, hashTargets, type RunGame } from "@slalom/db";
import { InputError } from "@slalom/runtime";
import { sortBy, uniqBy } from "es-toolkit";
import { chooseGames, type GameSource, loadGames, usesContest } from "../choose-games";
import { summariseFamilies } from "../statistics";

const DEFAULT_GAMES = "60";
/** A run holds a slot for each game and candidate. */
const MAX_TUNING_GAMES = 10_000;
/** With fewer games than this, the check's interval is too wide to show most gains. */
const FEWEST_GENERATED_CHECKS = 20;
const HELD_BACK_SHARE = 1 / 3;

/** `checkGames` is the number of unseen games. */
export type TuningGameSource = GameSource & { readonly checkGames?: number };

/** Generated games are checked on further generated games. Of any other games, a part is held back for the check. */
export async function chooseTuningGames(
  db: Database,
  source: TuningGameSource,
): Promise<{ games: RunGame[]; searchGames: number }> {
  const { games: which = DEFAULT_GAMES, checkGames } = source;
  const chosen = await chooseGames(db, source, DEFAULT_GAMES);
  if (Math.max(chosen.length, checkGames ?? 0) > MAX_TUNING_GAMES)
    throw new InputError(`tune takes at most ${MAX_TUNING_GAMES} games for the search, and as many for the check`);

  if (!usesContest(source) && /^(\d+|tuning)$/.test(which)) {
    const count = checkGames ?? Math.max(FEWEST_GENERATED_CHECKS, chosen.length);
    const generated = await loadGames({ ...source, games: `${chosen.length + count}` });
    const unseen = dropRepeats([...chosen, ...generated]).slice(-count);
    return { games: [...chosen, ...unseen], searchGames: chosen.length };
  }
  const games = mixFamilies(dropRepeats(chosen));
  const heldBack = checkGames ?? Math.ceil(HELD_BACK_SHARE * games.length);
  if (heldBack >= games.length)
    throw new InputError(
      `tune holds back ${heldBack} of these games for its check, so it needs more than ${games.length} different games`,
    );
  return { games, searchGames: games.length - heldBack };
}

const dropRepeats = (games: readonly RunGame[]): RunGame[] => uniqBy(games, ({ targets }) => hashTargets(targets));

/** Spreads each family evenly over the list, so that the first games, and the last, are like all of them. */
function mixFamilies(games: readonly RunGame[]): RunGame[] {
  const placed = summariseFamilies(games, (all) => all.map((game, i) => ({ game, place: (i + 0.5) / all.length })));
  return sortBy(Object.values(placed).flat(), ["place"]).map(({ game }) => game);
}
