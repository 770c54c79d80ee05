/**
 * Listens to the player and the recorder, and finds the bot's problems. The bot is healthy when a chosen planner's plan
 * scored in the last game, and the result was stored. Known errors only explain why that is not so.
 */
import type { BotReport } from "@slalom/db";
import { CONTEST_GAMES, TIMELINE } from "@slalom/sim";
import type { BotOptions, GameReport, PlayListener, RecorderHandle } from "../contracts";
import { Journal } from "./journal";
import { openLog } from "./log";
import { trackMissCauses, watchResults } from "./missed-games";
import { watchPlanners } from "./planner-watch";

export interface Monitor extends PlayListener {
  readonly recorder: RecorderHandle;
  readonly journal: Journal;
  /** The report of the latest game. */
  getGame(): GameReport | undefined;
  describe(): Pick<BotReport, "activity" | "problems" | "backlog" | "scores" | "endsAt" | "contestId" | "lastGame">;
  /** Finds the problems that no event announces. To be called regularly. */
  check(): void;
}

/** A result that is not stored after this many game periods is overdue, and so is a game that has not ended. */
const OVERDUE_PERIODS = 1.5;
/** However fast the arena runs, a busy machine may need this long. */
const LEAST_OVERDUE_MS = 6000;

export function openMonitor(options: BotOptions, reportChanged: () => void): Monitor {
  const { clock, venue, previous, dbFile } = options;
  const { contestId = null, lastGame = null, scores = [] } = previous ?? {};
  const contest = { contestId, lastGame, scores };
  const startedAt = clock.wall();
  let activity = "starting";
  let game: GameReport | undefined;
  let openedAt = 0;
  let quiet = { from: 0, until: 0 };
  /** The latest game that the bot saw end, and since when no result has been stored. */
  let awaited: { gameId: number; since: number } | undefined;
  /** Whether the previous bot ended with a problem, whose alert has had no all-clear. */
  let owesAllClear = Object.keys(previous?.problems ?? {}).length > 0;

  const alert = (line: string): void => {
    options.alert?.(line);
    reportChanged();
  };
  const log = openLog(options, alert, (message) => {
    options.log(`warning: ${message}`);
    if (options.alert) journal.add({ kind: "warning", message, at: clock.wall() });
  });
  const { problems } = log;
  let noteResult = watchResults(log);
  const keepQuiet = (from: number, until: number): void => {
    if (until > quiet.until) quiet = { from, until };
    recorder.keepQuiet(from - clock.now(), until - clock.now());
  };

  const recorder = options.startRecorder({
    ...log,
    opened() {
      keepQuiet(quiet.from, quiet.until);
      // A recorder fetches results only once it has been given a game, and after a contest's last game no other comes.
      if (game) journal.add({ kind: "game", report: game });
    },
    contestChosen(contestId) {
      if ((contest.contestId ?? contestId) !== contestId) Object.assign(contest, { lastGame: null, scores: [] });
      contest.contestId = contestId;
      reportChanged();
    },
    resultStored(result) {
      const { gameId, score } = result;
      if (gameId >= (contest.lastGame?.gameId ?? 0)) contest.lastGame = result;
      const miss = game?.missCauses.findLast(({ from }) => from <= gameId);
      noteResult(gameId, score, miss);
      if (!awaited || gameId < awaited.gameId - 1) return;
      awaited = gameId < awaited.gameId ? { ...awaited, since: clock.now() } : undefined;
      log.endProblem("not-recording", `the result of game ${gameId} is stored`);
      if (!owesAllClear || awaited || !score || Object.keys(problems).length > 0) return;
      owesAllClear = false;
      alert("Recovered: the bot is healthy again after its restart.");
    },
  });
  const journal = new Journal(recorder, clock, log);

  return {
    ...{ ...log, ...watchPlanners(log, contest, dbFile), recorder, journal, keepQuiet, reportChanged },
    getGame: () => game,

    setActivity(next, { isLogged } = { isLogged: true }) {
      if (isLogged && next !== activity) log.info(next);
      activity = next;
    },

    openGame(opening) {
      // A lower id shows that the server has begun a new run.
      if (game && opening.gameId < game.gameId) noteResult = watchResults(log);
      const listMissCauses = trackMissCauses(opening, game, { startedAt, now: clock.wall() });
      let report: GameReport = { ...opening, venue, serial: (game?.serial ?? 0) + 1, submissions: [], missCauses: [] };
      const update = (change: Partial<GameReport>): void => {
        report = { ...report, ...change, missCauses: listMissCauses({ ...report, ...change }) };
        if (report.serial < (game?.serial ?? 0)) return;
        game = report;
        journal.add({ kind: "game", report });
        if (change.hasEnded && game.deadline) awaited = { gameId: game.gameId, since: awaited?.since ?? clock.now() };
      };
      openedAt = clock.now();
      update(opening);
      return {
        update,
        planSent: (sent) => update({ submissions: [...report.submissions.filter(({ id }) => id !== sent.id), sent] }),
        listSent: () => report.submissions,
      };
    },

    describe() {
      const { gameId = 0, timeScale = 1, deadline, isFinal } = game ?? {};
      // A contest that has no known end is given the length of an official one.
      const finalGameId = venue.finalGameId ?? (gameId > CONTEST_GAMES ? gameId + CONTEST_GAMES : CONTEST_GAMES);
      const endsAt = (deadline?.wall ?? clock.wall()) + (finalGameId - gameId) * TIMELINE.period * timeScale;
      const backlog = journal.records.length;
      return { ...contest, activity, problems: { ...problems }, backlog, endsAt: isFinal ? 0 : endsAt };
    },

    check() {
      journal.check();
      const { writeError } = journal;
      if (!writeError) log.endProblem("cannot-write", "the database can be written again");
      else if (!problems["damaged-database"]) log.beginProblem("cannot-write", { detail: writeError });
      if (!game) return;

      const patience = Math.max(LEAST_OVERDUE_MS, OVERDUE_PERIODS * TIMELINE.period * game.timeScale);
      if (problems["damaged-database"] || problems["server-failing"] || writeError) {
        // Once the known problem has passed, the bot gets the whole time to catch up.
        openedAt = clock.now();
        if (awaited) awaited.since = openedAt;
      } else if (!game.hasEnded && clock.now() - openedAt > patience) {
        log.beginProblem("missing-games", { detail: `it is still in game ${game.gameId}, which is long over.` });
      } else if (awaited && clock.now() - awaited.since > patience) {
        log.beginProblem("not-recording", { detail: `the result of game ${awaited.gameId} has not been stored` });
      }
    },
  };
}
