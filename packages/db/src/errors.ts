import { isDriverAdapterError } from "@prisma/driver-adapter-utils";
import { messageOf } from "@slalom/sim";
import { SQLITE } from "./sqlite/connection";

const TRANSIENT: readonly number[] = Object.values(SQLITE);

/** SQLite's own error, which Prisma passes on either bare or wrapped. */
function sqliteErrorOf(error: unknown): { extendedCode: number; message: string } | undefined {
  const inner = (error as { meta?: { driverAdapterError?: unknown } } | undefined)?.meta?.driverAdapterError ?? error;
  return inner && isDriverAdapterError(inner) && inner.cause.kind === "sqlite" ? inner.cause : undefined;
}

export function isDbError(error: unknown): boolean {
  return sqliteErrorOf(error) !== undefined || (error instanceof Error && error.name.startsWith("PrismaClient"));
}

/** Why a query failed, in SQLite's own words where there are any. Prisma's messages run to many lines. */
export function describeDbError(error: unknown): string {
  return sqliteErrorOf(error)?.message ?? messageOf(error).trim().split("\n").at(-1) ?? "";
}

/** Whether the same query may succeed later: the database is locked, or its disk is full or failing. */
export function isTransientError(error: unknown): boolean {
  return TRANSIENT.includes(sqliteErrorOf(error)?.extendedCode ?? 0);
}
