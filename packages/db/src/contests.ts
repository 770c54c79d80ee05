import { InputError } from "@slalom/sim";
import type { Reader } from "./database";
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
}

export interface ContestSummary extends Contest {
  readonly numGames: number;
}

export function createContest(db: Reader, contest: NewContest): Promise<Contest> {
  return db.contest.create({ data: { ...contest, name: checkName(contest.name) } });
}

/** Newest first. */
export async function listContests(db: Reader): Promise<ContestSummary[]> {
  const contests = await db.contest.findMany({
    orderBy: { id: "desc" },
    include: { _count: { select: { games: true } } },
  });
  return contests.map(({ _count, ...contest }) => ({ ...contest, numGames: _count.games }));
}

/** The contest with this id or, given none, the latest. */
export function findContest(db: Reader, id?: number): Promise<Contest | null> {
  return db.contest.findFirst({ where: { id }, orderBy: { id: "desc" } });
}

/** The contest that a user means by an id or a name or, given neither, the latest. */
export async function resolveContest(db: Reader, idOrName?: string): Promise<Contest> {
  const contests = await listContests(db);
  const byId = contests.filter(({ id }) => idOrName === undefined || String(id) === idOrName).slice(0, 1);
  const matches = byId.length > 0 ? byId : contests.filter(({ name }) => name === idOrName);
  const [contest] = matches;
  if (contests.length === 0)
    throw new InputError("the database has no contest yet: run `slalom start`, `simulate` or `import`");
  if (!contest)
    throw new InputError(`no contest has the id or name ${JSON.stringify(idOrName)}: see \`slalom contests\``);
  if (matches.length > 1) {
    throw new InputError(
      `contests ${matches.map(({ id }) => id).join(", ")} are all named ${JSON.stringify(idOrName)}: give an id`,
    );
  }
  return contest;
}

export function latestContestOn(db: Reader, server: string): Promise<Contest | null> {
  return db.contest.findFirst({ where: { server, source: "live" }, orderBy: { id: "desc" } });
}

export type ContestChange = Partial<Pick<Contest, "name" | "player" | "timeScale" | "discrepancy">>;

/** Makes a change, and marks the contest's history as changed. With no change, it only marks. */
export async function reviseContest(db: Reader, id: number, change: ContestChange = {}): Promise<void> {
  const name = change.name === undefined ? undefined : checkName(change.name);
  await db.contest.updateMany({ where: { id }, data: { ...change, name, revision: { increment: 1 } } });
}

/** Says who "we" are. Only an imported table leaves that open: elsewhere the stored plans are ours. */
export async function choosePlayer(db: Reader, { id, source }: Contest, player: string): Promise<void> {
  if (source !== "imported") throw new InputError(`contest ${id} was played by the bot, so who we are is settled`);
  if (!(await db.result.findFirst({ where: { contestId: id, player }, select: { gameId: true } }))) {
    throw new InputError(`contest ${id} has no player named ${JSON.stringify(player)}`);
  }
  await reviseContest(db, id, { player });
}

export async function deleteContest(db: Reader, id: number): Promise<void> {
  await db.contest.deleteMany({ where: { id } });
}

/** Changes whenever a contest comes, goes or is revised. */
export async function historyVersion(db: Reader): Promise<string> {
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
