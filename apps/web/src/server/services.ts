import {
  type Contest,
  type Database,
  findHeartbeat,
  findLiveGame,
  type GameSummary,
  getStandings,
  listGameSummaries,
  listRanks,
  type Standings,
} from "@slalom/db";
import { TIMELINE } from "@slalom/sim";
import type { headlineOf } from "@slalom/solver/statistics";
import { isBeating } from "../lib/health";
import { Changes } from "./changes";
import { type Ledger, makeLedger } from "./ledger";
import { Memo } from "./memo";
import { type BotSchedule, Playground } from "./playground";

/** What the routers share for as long as the dashboard runs. */
export interface Services {
  readonly db: Database;
  readonly changes: Changes;
  readonly playground: Playground;
  readonly standingsOf: (contest: Contest) => Promise<Standings>;
  readonly gamesOf: (contest: Contest) => Promise<GameSummary[]>;
  readonly ledgerOf: (contest: Contest) => Promise<Ledger>;
  readonly runHeadlines: Memo<ReturnType<typeof headlineOf>>;
}

const CONTESTS_KEPT = 4;
const RUNS_KEPT = 1000;

export function openServices(db: Database): Services {
  const byRevision = <T>(compute: (contest: Contest) => Promise<T>): ((contest: Contest) => Promise<T>) => {
    const memo = new Memo<T>(CONTESTS_KEPT);
    return (contest) => memo.get(`${contest.id}.${contest.revision}`, () => compute(contest));
  };
  return {
    db,
    changes: new Changes(db),
    playground: new Playground(() => readBotSchedule(db)),
    standingsOf: byRevision(({ id }) => getStandings(db, id)),
    gamesOf: byRevision((contest) => listGameSummaries(db, contest)),
    ledgerOf: byRevision(async ({ id }) => makeLedger(await listRanks(db, id))),
    runHeadlines: new Memo(RUNS_KEPT),
  };
}

async function readBotSchedule(db: Database): ReturnType<BotSchedule> {
  const [heartbeat, game] = await Promise.all([findHeartbeat(db), findLiveGame(db)]);
  if (!game || !isBeating(heartbeat, Date.now())) return undefined;
  const until = (time: number): number => game.seenStartAt + time * game.timeScale - Date.now();
  // Past this game's deadline, the next game is expected on time. Past that one's too, the bot is not playing.
  const start = [0, TIMELINE.period].find((each) => until(each + TIMELINE.deadline) > 0);
  return start === undefined
    ? undefined
    : { startsIn: until(start + TIMELINE.reveal), endsIn: until(start + TIMELINE.deadline) };
}
