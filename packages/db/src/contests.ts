import { formatCommand, InputError } from "@slalom/runtime";
import { CONTEST_GAMES } from "@slalom/sim";
import type { DbClient } from "./database";
import type { Contest } from "./generated/client";

const MAX_NAME_LENGTH = 200;
/** The contests that a bot has played into this database. Imported archives have a fingerprint. */
const PLAYED_HERE = { source: "live", fingerprint: null } as const;

type NewContest = Pick<Contest, "name" | "source" | "createdAt"> & Partial<Omit<Contest, "id" | "revision">>;

/**
 * The ids of the first and the last game are 0 for a contest with no game. `endsAt` is the last game, actual or expected,
 * and null for a contest that has gone on past the official length.
 */
export type ContestSummary = Contest & {
  numGames: number;
  firstGameId: number;
  lastGameId: number;
  endsAt: number | null;
};

/** A server plays one contest at a time, so a new one there ends the one before it. */
export async function createContest(db: DbClient, contest: NewContest): Promise<Contest> {
  const isPlayedHere = contest.source === "live" && !contest.fingerprint;
  const previous = isPlayedHere && contest.server ? await findLastPlayedContest(db, contest.server) : null;
  if (previous) {
    const { _max } = await db.game.aggregate({ where: { contestId: previous.id }, _max: { id: true } });
    await reviseContest(db, previous.id, { finalGameId: _max.id ?? 0 });
  }
  return db.contest.create({ data: { ...contest, name: checkName(contest.name) } });
}

/** Newest first. */
export async function listContests(db: DbClient): Promise<ContestSummary[]> {
  const contests = await db.contest.findMany({ orderBy: { id: "desc" } });
  const spans = await db.game.groupBy({ by: "contestId", _count: true, _min: { id: true }, _max: { id: true } });
  return contests.map((contest) => {
    const span = spans.find(({ contestId }) => contestId === contest.id);
    const lastGameId = span?._max.id ?? 0;
    const endsAt = predictLastGameId(contest, lastGameId);
    return { ...contest, numGames: span?._count ?? 0, firstGameId: span?._min.id ?? 0, lastGameId, endsAt };
  });
}

function predictLastGameId({ finalGameId, source }: Contest, lastGameId: number): number | null {
  if (finalGameId !== null && finalGameId >= lastGameId) return finalGameId;
  if (source === "live") return lastGameId <= CONTEST_GAMES ? CONTEST_GAMES : null;
  // An imported table does not say whether the contest was over. The official contest stopped one game short.
  return source === "imported" && lastGameId < CONTEST_GAMES - 1 ? CONTEST_GAMES : lastGameId;
}

/** The contest with this id or, given none, the latest. */
export function findContest(db: DbClient, id?: number): Promise<Contest | null> {
  return db.contest.findFirst({ where: { id }, orderBy: { id: "desc" } });
}

/** The contest that a user means by an id or a name or, given neither, the latest. */
export async function resolveContest(db: DbClient, idOrName?: string): Promise<Contest> {
  const contests = await db.contest.findMany({ orderBy: { id: "desc" } });
  if (contests.length === 0)
    throw new InputError(
      `the database has no contest yet: run \`${formatCommand("start")}\`, or simulate or import one`,
    );
  const byId = contests.find(({ id }) => idOrName === undefined || String(id) === idOrName);
  const matches = byId ? [byId] : contests.filter(({ name }) => name === idOrName);
  const [ids, quoted] = [matches.map(({ id }) => id).join(", "), JSON.stringify(idOrName)];
  if (matches.length > 1) throw new InputError(`contests ${ids} are all named ${quoted}: give an id`);
  if (matches[0]) return matches[0];
  throw new InputError(`no contest has the id or name ${quoted}: see \`${formatCommand("contests")}\``);
}

/** The last contest that a bot played into this database, on one server or any. */
export function findLastPlayedContest(db: DbClient, server?: string): Promise<Contest | null> {
  return db.contest.findFirst({ where: { server, ...PLAYED_HERE }, orderBy: { id: "desc" } });
}

type ContestChange = Partial<Pick<Contest, "name" | "player" | "timeScale" | "discrepancy" | "finalGameId">>;

/** Makes a change, and marks the contest's history as changed. With no change, it only marks. */
export async function reviseContest(db: DbClient, id: number, change: ContestChange = {}): Promise<void> {
  const name = change.name === undefined ? undefined : checkName(change.name);
  await db.contest.updateMany({ where: { id }, data: { ...change, name, revision: { increment: 1 } } });
}

/** Sets our player in an imported table. In any other contest, our player is the one whose plans are stored. */
export async function choosePlayer(db: DbClient, { id, source }: Contest, player: string): Promise<void> {
  if (source !== "imported") throw new InputError(`contest ${id} was played by the bot, so who we are is settled`);
  if (!(await db.periodPoints.count({ where: { contestId: id, player } })))
    throw new InputError(`contest ${id} has no player named ${JSON.stringify(player)}`);
  await reviseContest(db, id, { player });
}

/** Returns a text that changes whenever a contest is added, deleted or revised. */
export async function readHistoryVersion(db: DbClient): Promise<string> {
  const { _count, _sum } = await db.contest.aggregate({ _count: true, _sum: { id: true, revision: true } });
  return `${_count}.${_sum.id}.${_sum.revision}`;
}

function checkName(name: string): string {
  const trimmed = name.trim();
  if (trimmed === "" || trimmed.length > MAX_NAME_LENGTH)
    throw new InputError(`a contest's name takes 1 to ${MAX_NAME_LENGTH} characters, not ${trimmed.length}`);
  return trimmed;
}
