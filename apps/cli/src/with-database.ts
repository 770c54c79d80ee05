import { existsSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import {
  closeDatabase,
  type Database,
  describeDbError,
  describeRecovery,
  isDamageError,
  isDbError,
  openDatabase,
  openForReading,
} from "@slalom/db";
import { describeError, InputError } from "@slalom/runtime";
import { log, warn } from "./output/terminal";
import { chooseDatabaseFile } from "./settings";

type Work<T> = (db: Database, file: string) => Promise<T>;

/** Roughly how many bytes of a WebAssembly function's code run before V8 optimises it. `usual` is Node 20's own value. */
const TIERING_BUDGET = { usual: 1_800_000, raised: 2_000_000_000 };

/** Opens the database for as long as `work` runs. A missing database is created, and an older one is upgraded. */
export const withDatabase = async <T>(flag: string | undefined, work: Work<T>): Promise<T> =>
  runWork(await chooseDatabaseFile(flag), (file) => openDatabase(file, { onUpgrade: log }), work);

/** For a command that only changes what is already stored. A missing database counts as empty, and is not created. */
export async function editDatabase<T>(flag: string | undefined, work: Work<T>): Promise<T> {
  const file = await chooseDatabaseFile(flag);
  return (existsSync(file) ? withDatabase : readDatabase)(file, work);
}

/** For a command that only reads. It never creates or changes the file, which may be older or read-only. */
export async function readDatabase<T>(flag: string | undefined, work: Work<T>): Promise<T> {
  const file = await chooseDatabaseFile(flag);
  if (existsSync(file)) return runWork(file, openForReading, work);
  const absence = `there is no database at ${file}`;
  const result = await runWork(file, openForReading, work).catch((error) => {
    if (error instanceof InputError) throw new InputError(`${error.message} (${absence})`);
    throw error instanceof Error && isDbError(error.cause) ? new InputError(absence) : error;
  });
  warn(absence);
  return result;
}

async function runWork<T>(file: string, open: (file: string) => Database, work: Work<T>): Promise<T> {
  let db: Database | undefined;
  try {
    db = open(file);
    // Prisma's query compiler is WebAssembly, and optimising it would take more CPU time than most commands do. A module
    // keeps the budget that it was loaded with, so the planners are not affected.
    setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGET.raised}`);
    await db.$connect().finally(() => setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGET.usual}`));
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
