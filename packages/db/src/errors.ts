import { describeError, InputError } from "@slalom/runtime";

/** libsql has no names for SQLite's newer codes, and gives their numbers. */
const TRANSIENT_CODE =
  /^SQLITE_(BUSY|LOCKED|READONLY|IOERR|FULL|CANTOPEN)|_(1288|1544|8458)$|^E(NOSPC|DQUOT|IO|ROFS|ACCES)$/;
const DAMAGE_CODE = /^SQLITE_(CORRUPT|NOTADB)|_(523|779)$/;

/** Damage that a check of ours has found, where SQLite itself raised no error. */
export class DamageError extends Error {
  override readonly name = "DamageError";
  readonly code = "SQLITE_CORRUPT";
}

/** The error or its cause, if either has a code that matches. */
export function findCode(error: unknown, code: RegExp): Error | undefined {
  if (!(error instanceof Error)) return undefined;
  return "code" in error && code.test(`${error.code}`) ? error : findCode(error.cause, code);
}

/** Whether a query failed. */
export const isDbError = (error: unknown): boolean =>
  error instanceof Error && /^(PrismaClient|SqliteError|DamageError)/.test(error.name);

/** Why a query failed, in SQLite's own words where there are any. They end Prisma's messages, which run to many lines. */
export const describeDbError = (error: unknown): string =>
  describeError(findCode(error, /SQLITE_/) ?? error)
    .replace(/^.*\n(?=.*\S)/s, "")
    .trim();

/** Whether a query or `openDatabase` may succeed later: the database is locked, or its disk is full, read-only or failing. */
export const isTransientError = (error: unknown): boolean => findCode(error, TRANSIENT_CODE) !== undefined;

/** Whether a query, `openDatabase` or a backup failed because the database is damaged, so that only a restore can help. */
export const isDamageError = (error: unknown): boolean => findCode(error, DAMAGE_CODE) !== undefined;

/** Runs `work`, and turns its failure into an error for the user, which starts with `problem`. */
export function explainFailure<T>(problem: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`${problem}: ${describeDbError(error)}`, { cause: error });
  }
}
