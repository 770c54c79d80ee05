/** Decides whether a command resumes a stored run, goes on from one, or starts anew. */
import { isDeepStrictEqual } from "node:util";
import { createRun, type Database, getRun, hashTargets, listRuns, type NewRun, type StoredRun } from "@slalom/db";
import { formatCount } from "@slalom/runtime";
import { describeChanges } from "./sides";

/** The settings that a stored result depends on. The others only say how much to play, or how to judge it. */
const BINDING_SETTINGS = ["startUp", "parameters", "start"];

/** Stays the same when only a side's budget or commit changes. */
const nameLoosely = (sides: readonly string[]): string =>
  sides.join("\n").replace(/^git:\w+|seconds=.*?,threads=\d+/gm, "");

/**
 * An unfinished run that is the same in every way is resumed. A command that asks for more than an earlier run starts from
 * a copy of its results. Repeating a finished run plays it anew, since a program may open files that Slalom cannot see.
 */
export async function openRun(
  db: Database,
  wanted: NewRun,
  isFresh: boolean,
  log: (line: string) => void,
): Promise<StoredRun> {
  const { kind, sides, setups, games } = wanted;
  const settings: StoredRun["settings"] = JSON.parse(JSON.stringify(wanted.settings));
  const keys = games.map(({ targets, seed }) => `${hashTargets(targets)} ${seed}`);
  const searched = new Set(keys.slice(0, Number(settings.searchGames ?? Infinity)));
  const related = (isFresh ? [] : await listRuns(db)).filter(
    (run) => run.kind === kind && run.settings.seed === settings.seed && nameLoosely(run.sides) === nameLoosely(sides),
  );
  let refusal: string | undefined;
  for (const header of related) {
    const hasSameFlags = BINDING_SETTINGS.every((name) => isDeepStrictEqual(header.settings[name], settings[name]));
    const changes =
      describeChanges(header.setups, setups) ||
      (header.warning && "its planner changed while it ran") ||
      (!hasSameFlags && "its flags have changed");
    if (header.isFinished && (changes || kind === "bench")) continue;
    const earlier = await getRun(db, header.id);
    const earlierKeys = earlier.games.map(({ key, seed }) => `${key} ${seed}`);
    // A game on which `tune` has chosen candidates must never become one of its unseen games.
    const isCovered = earlierKeys
      .slice(0, Number(earlier.settings.searchGames ?? Infinity))
      .every((key) => searched.has(key));
    const moreTrials = Number(settings.trials ?? 0) - Number(earlier.settings.trials ?? 0);
    if (!isCovered || moreTrials < 0) continue;
    if (changes) {
      refusal ??= `Starting a new run, and not resuming run ${earlier.id}: ${changes}.`;
    } else if (!earlier.isFinished && isDeepStrictEqual([earlier.settings, earlierKeys], [settings, keys])) {
      log(`Resuming run ${earlier.id} after ${describePlayed(earlier)}.`);
      return earlier;
    } else if (
      kind !== "bench" &&
      (!earlier.isFinished ||
        moreTrials > 0 ||
        keys.length > earlierKeys.length ||
        searched.size > Number(earlier.settings.searchGames))
    ) {
      const run = await getRun(db, await createRun(db, wanted, earlier.id));
      log(
        `Going on from the stored results of run ${earlier.id}: ${describePlayed(run)} need not be played again. Add --fresh to start anew.`,
      );
      return run;
    } else break;
  }
  if (refusal) log(refusal);
  return getRun(db, await createRun(db, wanted));
}

function describePlayed({ kind, games }: StoredRun): string {
  if (kind === "tune") return formatCount(games.flatMap(({ trials }) => trials.filter(Boolean)).length, "game");
  return `${games.filter(({ trials }) => trials.every(Boolean)).length} of ${formatCount(games.length, "game")}`;
}
