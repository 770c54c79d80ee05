import { existsSync } from "node:fs";
import {
  closeDatabase,
  type Database,
  describeDbError,
  describeRecovery,
  isDamageError,
  isDbError,
  type OpenOptions,
  openDatabase,
  openEmptyDatabase,
} from "@slalom/db";
import { describeError, InputError } from "@slalom/sim";
import { warn } from "./output/terminal";
import { connectWithoutOptimising } from "./processes/wasm-optimisation";
import { chooseDatabaseFile } from "./settings";

type Work<T> = (db: Database, file: string) => Promise<T>;

/** Opens the database for as long as `work` runs. A missing database is created. */
export async function withDatabase<T>(flag: string | undefined, work: Work<T>, options?: OpenOptions): Promise<T> {
  const file = await chooseDatabaseFile(flag);
  return runWork(file, () => openDatabase(file, options), work);
}

/** For a command that only changes what is already stored. A missing database counts as empty, and is not created. */
export async function editDatabase<T>(flag: string | undefined, work: Work<T>, options?: OpenOptions): Promise<T> {
  const file = await chooseDatabaseFile(flag);
  if (existsSync(file)) return runWork(file, () => openDatabase(file, options), work);
  const absence = `there is no database at ${file}`;
  const result = await runWork(file, openEmptyDatabase, work).catch((error) => {
    if (error instanceof InputError) throw new InputError(`${error.message} (${absence})`);
    throw error instanceof Error && isDbError(error.cause) ? new InputError(absence) : error;
  });
  warn(absence);
  return result;
}

/** For a command that only reads. Like `editDatabase` it creates nothing, and it also opens a read-only file. */
export function readDatabase<T>(flag: string | undefined, work: Work<T>): Promise<T> {
  return editDatabase(flag, work, { mayBeReadOnly: true });
}

async function runWork<T>(file: string, open: () => Database, work: Work<T>): Promise<T> {
  let db: Database | undefined;
  try {
    db = open();
    await connectWithoutOptimising(db);
    return await work(db, file);
  } catch (error) {
    throw explainDatabaseError(error, file);
  } finally {
    if (db) await closeDatabase(db);
  }
}

/** Names the database in the error of a query, and adds the way to recover from damage. Other errors pass unchanged. */
export function explainDatabaseError(error: unknown, file: string): unknown {
  if (!isDbError(error) && !isDamageError(error)) return error;
  const recovery = isDamageError(error) ? `. If it is a damaged database of Slalom's, ${describeRecovery(file)}` : "";
  return error instanceof InputError
    ? new InputError(describeError(error) + recovery, { cause: error })
    : new Error(`the database ${file} failed: ${describeDbError(error)}${recovery}`, { cause: error });
}
