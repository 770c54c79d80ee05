import { CONTEST_GAMES, formatCommand, InputError } from "@slalom/sim";
import type { DbClient } from "./database";
import type { Contest, Source } from "./generated/client";

export const MAX_NAME_LENGTH = 200;

export interface NewContest {
  readonly name: string;
  readonly source: Source;
  readonly createdAt: number;
  readonly server?: string | null;
  readonly player?: string | null;
  readonly timeScale?: number;
  readonly fingerprint?: string;
  readonly discrepancy?: string | null;
  readonly finalGameId?: number | null;
  readonly isPractice?: boolean;
}

export interface ContestSummary extends Contest {
  readonly numGames: number;
  /** Both are 0 for a contest with no game. */
  readonly firstGameId: number;
  readonly lastGameId: number;
  /** The contest's last game, actual or expected. Null for a contest that has gone on past the official length. */
  readonly endsAt: number | null;
}

export function createContest(db: DbClient, contest: NewContest): Promise<Contest> {
  return db.contest.create({ data: { ...contest, name: checkName(contest.name) } });
}

/** Newest first. */
export async function listContests(db: DbClient): Promise<ContestSummary[]> {
  const contests = await db.contest.findMany({ orderBy: { id: "desc" } });
  const spans = await db.game.groupBy({ by: "contestId", _count: true, _min: { id: true }, _max: { id: true } });
  return contests.map((contest) => {
    const span = spans.find(({ contestId }) => contestId === contest.id);
    const lastGameId = span?._max.id ?? 0;
    const endsAt = predictLastGameId(contest, lastGameId, contests);
    return { ...contest, numGames: span?._count ?? 0, firstGameId: span?._min.id ?? 0, lastGameId, endsAt };
  });
}

/** Only the latest run of a server can still get games. */
function predictLastGameId(contest: Contest, lastGameId: number, all: readonly Contest[]): number | null {
  const isLive = ({ source, fingerprint }: Contest): boolean => source === "live" && fingerprint === null;
  const hasNewerRun = all.some((other) => isLive(other) && other.id > contest.id && other.server === contest.server);
  if (contest.finalGameId !== null && contest.finalGameId >= lastGameId && !hasNewerRun) return contest.finalGameId;
  // An imported table does not say whether the contest was over. The official contest stopped one game short.
  if (contest.source === "imported" && lastGameId < CONTEST_GAMES - 1) return CONTEST_GAMES;
  if (!isLive(contest) || hasNewerRun) return lastGameId;
  return lastGameId <= CONTEST_GAMES ? CONTEST_GAMES : null;
}

/** The contest with this id or, given none, the latest. */
export function findContest(db: DbClient, id?: number): Promise<Contest | null> {
  return db.contest.findFirst({ where: { id }, orderBy: { id: "desc" } });
}

/** The contest that a user means by an id or a name or, given neither, the latest. */
export async function resolveContest(db: DbClient, idOrName?: string): Promise<Contest> {
  const contests = await db.contest.findMany({ orderBy: { id: "desc" } });
  const byId = contests.filter(({ id }) => idOrName === undefined || String(id) === idOrName).slice(0, 1);
  const matches = byId.length > 0 ? byId : contests.filter(({ name }) => name === idOrName);
  const [contest] = matches;
  if (contests.length === 0)
    throw new InputError(
      `the database has no contest yet: run \`${formatCommand("start")}\`, or simulate or import a contest`,
    );
  if (!contest)
    throw new InputError(
      `no contest has the id or name ${JSON.stringify(idOrName)}: see \`${formatCommand("contests")}\``,
    );
  if (matches.length > 1) {
    throw new InputError(
      `contests ${matches.map(({ id }) => id).join(", ")} are all named ${JSON.stringify(idOrName)}: give an id`,
    );
  }
  return contest;
}

/** The last contest that a bot played into this database, on one server or any. Imported archives do not count. */
export function findLastPlayedContest(db: DbClient, server?: string): Promise<Contest | null> {
  return db.contest.findFirst({ where: { server, source: "live", fingerprint: null }, orderBy: { id: "desc" } });
}

export type ContestChange = Partial<Pick<Contest, "name" | "player" | "timeScale" | "discrepancy" | "finalGameId">>;

/** Makes a change, and marks the contest's history as changed. With no change, it only marks. */
export async function reviseContest(db: DbClient, id: number, change: ContestChange = {}): Promise<void> {
  const name = change.name === undefined ? undefined : checkName(change.name);
  await db.contest.updateMany({ where: { id }, data: { ...change, name, revision: { increment: 1 } } });
}

/** For a file that was imported before: takes the name and the player that come with it this time. */
export async function applyImportOptions(
  db: DbClient,
  contest: Contest,
  { name, player }: { name?: string; player?: string },
): Promise<void> {
  if (player !== undefined && player !== contest.player) await choosePlayer(db, contest, player);
  if (name !== undefined) await reviseContest(db, contest.id, { name });
}

/** Sets our player in an imported table. In any other contest, our player is the one whose plans are stored. */
export async function choosePlayer(db: DbClient, { id, source }: Contest, player: string): Promise<void> {
  if (source !== "imported") throw new InputError(`contest ${id} was played by the bot, so who we are is settled`);
  if (!(await db.result.findFirst({ where: { contestId: id, player }, select: { gameId: true } }))) {
    throw new InputError(`contest ${id} has no player named ${JSON.stringify(player)}`);
  }
  await reviseContest(db, id, { player });
}

export async function deleteContest(db: DbClient, id: number): Promise<void> {
  await db.contest.deleteMany({ where: { id } });
}

/** Returns a text that changes whenever a contest is added, deleted or revised. */
export async function readHistoryVersion(db: DbClient): Promise<string> {
  const { _count, _sum } = await db.contest.aggregate({ _count: true, _sum: { id: true, revision: true } });
  return `${_count}.${_sum.id}.${_sum.revision}`;
}

function checkName(name: string): string {
  const trimmed = name.trim();
  if (trimmed === "" || trimmed.length > MAX_NAME_LENGTH) {
    throw new InputError(`a contest's name takes 1 to ${MAX_NAME_LENGTH} characters, not ${trimmed.length}`);
  }
  return trimmed;
}
