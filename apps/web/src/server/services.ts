import {
  type Contest,
  type Database,
  findContest,
  findLastGame,
  findPlayedContestId,
  type GameSummary,
  getStandings,
  type Standings,
} from "@slalom/db";
import type { headlineOf } from "@slalom/experiments/statistics";
import { TIMELINE } from "@slalom/sim";
import { Changes } from "./changes";
import { Memo } from "./memo";
import type { Outlook } from "./outlook/outlook";
import type { WhatIfs } from "./outlook/what-if";
import { type BotSchedule, Playground } from "./playground";
import type { Race } from "./standings-history";

/** What the routers share for as long as the dashboard runs. */
export interface Services {
  readonly db: Database;
  readonly dbFile: string;
  readonly changes: Changes;
  readonly playground: Playground;
  readonly standingsOf: (contest: Contest) => Promise<Standings>;
  readonly gameLists: Memo<GameSummary[]>;
  readonly races: Memo<Race>;
  readonly outlooks: Memo<Outlook>;
  readonly whatIfs: Memo<WhatIfs>;
  readonly runHeadlines: Memo<ReturnType<typeof headlineOf>>;
}

const VIEWS_KEPT = 8;
const RUNS_KEPT = 1000;

export function openServices(db: Database, dbFile: string): Services {
  const standings = new Memo<Standings>(VIEWS_KEPT);
  return {
    db,
    dbFile,
    changes: new Changes(db, dbFile),
    playground: new Playground(() => readBotSchedule(db, dbFile)),
    standingsOf: ({ id, revision }) => standings.get(`${id}.${revision}`, () => getStandings(db, id)),
    gameLists: new Memo(VIEWS_KEPT),
    races: new Memo(VIEWS_KEPT),
    outlooks: new Memo(VIEWS_KEPT),
    whatIfs: new Memo(VIEWS_KEPT),
    runHeadlines: new Memo(RUNS_KEPT),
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
