/** Decides whether a command resumes a stored run, goes on from one, or starts anew. */
import { isDeepStrictEqual } from "node:util";
import { createRun, type Database, getRun, hashTargets, listRuns, type NewRun, type StoredRun } from "@slalom/db";
import { formatCount } from "@slalom/runtime";
import { describeChanges } from "./sides";

/** Stays the same when only a side's budget or commit changes, so that the change can be named. */
const nameCommand = ({ kind, sides, settings }: Omit<NewRun, "games" | "contest">): string =>
  [kind, settings.seed, ...sides].join("\n").replace(/^git:\w+|seconds=.*?,threads=\d+/gm, "");

/** The settings that a stored result depends on. The others only say how much to play, or how to judge it. */
const nameFlags = ({ startUp, parameters, start }: NewRun["settings"]): string =>
  JSON.stringify([startUp, parameters, start]);

/** How much a run asks for: games, games of a search, and candidates. */
const measureSize = (games: number, { searchGames = games, trials = 0 }: NewRun["settings"]): number[] =>
  [games, searchGames, trials].map(Number);

/**
 * An unfinished run that is the same in every way is resumed. A command that asks for more than an earlier run starts from
 * a copy of its results. Repeating a finished run plays it anew, since a program may open files that Slalom cannot see.
 */
export async function openRun(db: Database, wanted: NewRun, { fresh, log }: Choice): Promise<StoredRun> {
  const settings = JSON.parse(JSON.stringify(wanted.settings));
  const keys = wanted.games.map(({ targets, seed }) => `${hashTargets(targets)} ${seed}`);
  const size = measureSize(keys.length, settings);
  const searched = new Set(keys.slice(0, size[1]));
  let refusal: string | undefined;
  for (const header of fresh ? [] : await listRuns(db)) {
    const hasOtherFlags = nameFlags(header.settings) !== nameFlags(settings);
    const changes = describeChanges(header.setups, wanted.setups) || (hasOtherFlags ? "its flags have changed" : "");
    const isUseless = header.isFinished && (changes || wanted.kind === "bench");
    if (nameCommand(header) !== nameCommand(wanted) || isUseless || (header.warning && !changes)) continue;
    const earlier = await getRun(db, header.id);
    const earlierKeys = earlier.games.map(({ key, seed }) => `${key} ${seed}`);
    const earlierSize = measureSize(earlierKeys.length, earlier.settings);
    // A game on which `tune` has chosen candidates must never become one of its unseen games.
    const isCovered = earlierKeys.slice(0, earlierSize[1]).every((key) => searched.has(key));
    if (!isCovered || Number(size[2]) < Number(earlierSize[2])) continue;
    if (changes) {
      refusal ??= `Starting a new run, and not resuming run ${earlier.id}: ${changes}.`;
    } else if (!earlier.isFinished && isDeepStrictEqual([earlier.settings, earlierKeys], [settings, keys])) {
      log(`Resuming run ${earlier.id} after ${describePlayed(earlier)}.`);
      return earlier;
    } else if (wanted.kind !== "bench" && (!earlier.isFinished || `${size}` !== `${earlierSize}`)) {
      const run = await getRun(db, await createRun(db, wanted, earlier.id));
      log(`Going on from ${describePlayed(run)} stored in run ${earlier.id}. Add --fresh to play them again.`);
      return run;
    } else break;
  }
  if (refusal) log(refusal);
  return getRun(db, await createRun(db, wanted));
}

type Choice = { readonly fresh?: boolean; readonly log: (line: string) => void };

function describePlayed({ kind, games }: StoredRun): string {
  if (kind === "tune") return formatCount(games.flatMap(({ trials }) => trials.filter(Boolean)).length, "game");
  return `${games.filter(({ trials }) => trials.every(Boolean)).length} of ${formatCount(games.length, "game")}`;
}
