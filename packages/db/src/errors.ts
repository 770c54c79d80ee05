import { isDriverAdapterError } from "@prisma/driver-adapter-utils";
import { describeError } from "@slalom/runtime";
import { getResultCode, SQLITE } from "./sqlite/connection";

const TRANSIENT_CODES: readonly number[] = [
  SQLITE.BUSY,
  SQLITE.LOCKED,
  SQLITE.READONLY,
  SQLITE.IOERR,
  SQLITE.FULL,
  SQLITE.CANTOPEN,
];
const TRANSIENT_SYSTEM_CODES: readonly unknown[] = ["ENOSPC", "EDQUOT", "EIO", "EROFS", "EACCES"];
const DAMAGE_CODES: readonly number[] = [SQLITE.CORRUPT, SQLITE.NOTADB];

/** Damage that a check of ours has found, where SQLite itself raised no error. */
export class DamageError extends Error {
  override readonly name = "DamageError";
}

/** SQLite's own error. It comes straight from libsql, through Prisma, or as the cause of another error. */
function findSqliteError(error: unknown): { code: number; message: string } | undefined {
  if (!(error instanceof Error)) return undefined;
  if (isDriverAdapterError(error))
    return error.cause.kind === "sqlite" ? { code: error.cause.extendedCode, message: error.cause.message } : undefined;
  const code = getResultCode(error);
  if (code !== undefined) return { code, message: error.message };
  return findSqliteError(
    (error as { meta?: { driverAdapterError?: unknown } }).meta?.driverAdapterError ?? error.cause,
  );
}

/** Whether a query failed. */
export function isDbError(error: unknown): boolean {
  return error instanceof Error && /^(PrismaClient|DriverAdapterError|DamageError)/.test(error.name);
}

/** Why a query failed, in SQLite's own words where there are any. Prisma's messages run to many lines. */
export function describeDbError(error: unknown): string {
  return findSqliteError(error)?.message ?? describeError(error).trim().split("\n").at(-1) ?? "";
}

/** Whether a query or `openDatabase` may succeed later: the database is locked, or its disk is full, read-only or failing. */
export function isTransientError(error: unknown): boolean {
  if (TRANSIENT_CODES.includes(findSqliteError(error)?.code ?? 0)) return true;
  if (!(error instanceof Error)) return false;
  return ("code" in error && TRANSIENT_SYSTEM_CODES.includes(error.code)) || isTransientError(error.cause);
}

/** Whether a query, `openDatabase` or a backup failed because the database is damaged, so that only a restore can help. */
export function isDamageError(error: unknown): boolean {
  if (error instanceof DamageError || DAMAGE_CODES.includes(findSqliteError(error)?.code ?? 0)) return true;
  return error instanceof Error && isDamageError(error.cause);
}
