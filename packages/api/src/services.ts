import { type Database, findContest, findLastGame, findPlayedContestId } from "@slalom/db";
import { TIMELINE } from "@slalom/sim";
import { type Memo, makeMemo } from "./memo";
import { type BotSchedule, Playground } from "./playground";

/** What the routers share for as long as the dashboard runs. */
export interface Services {
  readonly db: Database;
  readonly dbFile: string;
  readonly playground: Playground;
  /** For the few large results that viewers share. */
  readonly remember: Memo;
  /** For each run's headline, of which there are many small ones. */
  readonly rememberRun: Memo;
  /** For what every open page polls. */
  readonly rememberBriefly: Memo;
}

const VIEWS_KEPT = 24;
const RUNS_KEPT = 1000;
const BRIEFLY_MS = 100;

export function openServices(db: Database, dbFile: string): Services {
  return {
    db,
    dbFile,
    playground: new Playground(() => readBotSchedule(db, dbFile)),
    remember: makeMemo(VIEWS_KEPT),
    rememberRun: makeMemo(RUNS_KEPT),
    rememberBriefly: makeMemo(VIEWS_KEPT, BRIEFLY_MS),
  };
}

async function readBotSchedule(db: Database, dbFile: string): ReturnType<BotSchedule> {
  const contestId = await findPlayedContestId(db, dbFile);
  if (contestId === undefined) return undefined;
  const [contest, game] = await Promise.all([findContest(db, contestId), findLastGame(db, contestId, "seenStartAt")]);
  const startAt = game?.seenStartAt;
  if (!contest || !startAt) return undefined;
  const until = (time: number): number => startAt + time * contest.timeScale - Date.now();
  // Past this game's deadline, the next game is expected on time. Past that one's too, the bot is not playing.
  const start = [0, TIMELINE.period].find((each) => until(each + TIMELINE.deadline) > 0);
  return start === undefined
    ? undefined
    : { startsIn: until(start + TIMELINE.reveal), endsIn: until(start + TIMELINE.deadline) };
}
