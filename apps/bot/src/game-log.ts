import {
  type Contest,
  createContest,
  type Database,
  findGame,
  type GameChange,
  type GameKey,
  latestContestOn,
  listGameMarks,
  reviseContest,
  type SentPlan,
  saveGame,
  saveSubmission,
} from "@slalom/db";
import { CallError } from "@slalom/protocol";
import type { Context } from "./context";
import { followsOn, type Sighting, sharesHistory } from "./same-run";

/** With no history after this many calls, a doubtful run is taken for a new one: two contests beat a mixed one. */
const HISTORY_ATTEMPTS = 8;

export interface Filing {
  /** The contest to use. By default it is found, or made, for each game. */
  readonly contestId?: number;
  /** Told the contest of each game, once that is known. */
  readonly onFiled: (contestId: number) => void;
}

/** One game's record. Its contest is settled in the background, so that play never waits for the database. */
export class GameLog {
  private key: GameKey | undefined;

  constructor(
    private readonly context: Context,
    sighting: Sighting,
    filing: Filing,
  ) {
    const { state, startAt } = sighting;
    context.writes.push({
      isVital: true,
      run: async (db) => {
        this.key ??= { contestId: filing.contestId ?? (await chooseContest(context, sighting)), gameId: state.game_id };
        await saveGame(db, this.key, { targets: state, isRevealed: state.is_set_optional, seenStartAt: startAt });
        await reviseContest(db, this.key.contestId, { timeScale: context.server.link.timeScale });
        filing.onFiled(this.key.contestId);
      },
    });
  }

  change(change: GameChange): void {
    this.push((db, key) => saveGame(db, key, change));
  }

  /** Only the latest draft matters, so one that still waits is replaced. */
  draft(plan: readonly string[]): void {
    this.push((db, key) => saveGame(db, key, { draft: plan }), "draft");
  }

  submission(sent: SentPlan): void {
    this.push((db, key) => saveSubmission(db, key, sent), sent.id);
  }

  private push(write: (db: Database, key: GameKey) => Promise<void>, key?: string): void {
    this.context.writes.push({ key, run: async (db) => this.key && write(db, this.key) });
  }
}

async function chooseContest(context: Context, sighting: Sighting): Promise<number> {
  const { db, server, clock, journal } = context;
  const known = await latestContestOn(db, server.client.server);
  if (known && (await isStillRunning(context, known, sighting))) return known.id;

  const createdAt = clock.wall();
  const started = new Date(createdAt).toLocaleString("sv", { dateStyle: "short", timeStyle: "short" });
  const name = `${new URL(server.client.server).host}, ${started}`;
  const { id } = await createContest(db, { name, source: "live", server: server.client.server, createdAt });
  journal.log(`opened contest ${id} for this run of the server`);
  return id;
}

async function isStillRunning({ db, server, stop }: Context, contest: Contest, sighting: Sighting): Promise<boolean> {
  const last = await findGame(db, contest.id);
  if (!last) return true;
  const verdict = followsOn(last, sighting, server.link.timeScale);
  if (verdict === "yes" || verdict === "no") return verdict === "yes";

  const marks = await listGameMarks(db, contest.id);
  for (let attempt = 0; attempt < HISTORY_ATTEMPTS && marks.some(({ startAt }) => startAt !== null); attempt++) {
    const reply = await server.call("history", stop, (client, options) => client.history(options));
    if (!(reply instanceof CallError)) return sharesHistory(marks, reply.body.history) === true;
  }
  return verdict === "likely";
}
