import { EventEmitter, on } from "node:events";
import {
  type Database,
  dataVersion,
  findPlayedContestId,
  historyVersion,
  readBotHealth,
  readStatusFile,
  runsVersion,
} from "@slalom/db";

/** Each field changes when the data of that kind does. */
export interface Versions {
  /** Anything at all, such as a better plan or a heartbeat. */
  readonly live: string;
  readonly history: string;
  readonly runs: string;
}

export type ChangeKind = keyof Versions;
/** The paths of the queries that depend on each kind of data, such as "games.all". */
export type QueriesByChange = Readonly<Record<ChangeKind, readonly string[]>>;

const POLL_MS = 200;

/** Notices what other processes write. One cheap poll serves every viewer. */
export class Changes {
  private readonly events = new EventEmitter().setMaxListeners(0);
  private readonly timer = setInterval(() => void this.poll(), POLL_MS).unref();
  private current: Versions | undefined;
  private ownWrites = 0;

  constructor(
    private readonly db: Database,
    private readonly dbFile: string,
  ) {}

  /** SQLite reports only other connections' writes. */
  noteOwnWrite(): void {
    this.ownWrites++;
  }

  /** The versions now, and again after each change. */
  async *watch(signal?: AbortSignal): AsyncGenerator<Versions> {
    const changes = on(this.events, "change", { signal });
    if (this.current) yield this.current;
    for await (const [versions] of changes) yield versions;
  }

  close(): void {
    clearInterval(this.timer);
  }

  private async poll(): Promise<void> {
    try {
      // A bot that has died, or cannot write, changes nothing in the database.
      const bot = `${(await readBotHealth(this.db, this.dbFile)).state}.${readStatusFile(this.dbFile)?.at}`;
      const live = `${await dataVersion(this.db)}.${this.ownWrites}.${bot}`;
      if (live === this.current?.live) return;
      const history = `${await historyVersion(this.db)}.${await findPlayedContestId(this.db, this.dbFile)}`;
      this.current = { live, history, runs: await runsVersion(this.db) };
      this.events.emit("change", this.current);
    } catch {
      // The pages' own queries report a failing database, and the next poll tries again.
    }
  }
}
