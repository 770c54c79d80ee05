import { EventEmitter, on } from "node:events";
import {
  type Database,
  findPlayedContestId,
  readBotHealth,
  readDataVersion,
  readHistoryVersion,
  readRunsVersion,
  readStatusFile,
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

  /** Undefined until the first poll. */
  get latest(): Versions | undefined {
    return this.current;
  }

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
    const { db, dbFile } = this;
    // The pages' own queries report a failing database. The bot's health must still reach them.
    const read = (version: Promise<unknown>): Promise<string> => version.then(String, () => "unreadable");
    // A bot that has died, or cannot write, changes nothing in the database.
    const bot = await read(readBotHealth(db, dbFile).then(({ state }) => `${state}.${readStatusFile(dbFile)?.at}`));
    const live = `${await read(readDataVersion(db))}.${this.ownWrites}.${bot}`;
    if (live === this.current?.live) return;
    const history = `${await read(readHistoryVersion(db))}.${await read(findPlayedContestId(db, dbFile))}`;
    this.current = { live, history, runs: await read(readRunsVersion(db)) };
    this.events.emit("change", this.current);
  }
}
