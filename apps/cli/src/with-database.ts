import { type Database, describeDbError, isDbError, type OpenOptions, openDatabase } from "@slalom/db";
import { databaseFile } from "./settings";

/** Opens the database for as long as `work` runs. */
export async function withDatabase<T>(
  flag: string | undefined,
  work: (db: Database, file: string) => Promise<T>,
  options?: OpenOptions,
): Promise<T> {
  const file = await databaseFile(flag);
  const db = openDatabase(file, options);
  try {
    return await work(db, file);
  } catch (error) {
    throw isDbError(error)
      ? new Error(`the database ${file} failed: ${describeDbError(error)}`, { cause: error })
      : error;
  } finally {
    await db.$disconnect();
  }
}

/** The same, for a command that can do without writing. It also opens a read-only file. */
export function readDatabase<T>(
  flag: string | undefined,
  work: (db: Database, file: string) => Promise<T>,
): Promise<T> {
  return withDatabase(flag, work, { mayBeReadOnly: true });
}
