/** Deletes stored work, always after a backup. */
import { InputError } from "@slalom/runtime";
import { makeAutomaticBackup } from "./backups";
import { findPlayedContestId } from "./bot-contest";
import type { DbClient } from "./database";
import { describeDbError } from "./errors";
import { makeNoRunError } from "./runs";

export async function refuseIfPlayed(db: DbClient, dbFile: string, id: number): Promise<void> {
  if (id === (await findPlayedContestId(db, dbFile)))
    throw new InputError(`the bot is playing contest ${id}: stop it first`);
}

/** Returns a sentence about the backup. A full disk or damage must not keep anything from being deleted. */
async function deleteAfterBackup(dbFile: string, remove: () => Promise<unknown>): Promise<string> {
  const outcome = await makeAutomaticBackup(dbFile).then(
    (backup) => `It is still in the backup ${backup}`,
    (error) => `No backup could be made first: ${describeDbError(error)}`,
  );
  return remove().then(() => outcome);
}

export async function deleteContest(db: DbClient, dbFile: string, id: number): Promise<string> {
  await refuseIfPlayed(db, dbFile, id);
  return deleteAfterBackup(dbFile, () => db.contest.deleteMany({ where: { id } }));
}

export async function deleteRun(db: DbClient, dbFile: string, id: number): Promise<string> {
  if ((await db.run.count({ where: { id } })) === 0) throw makeNoRunError(id);
  return deleteAfterBackup(dbFile, () => db.run.deleteMany({ where: { id } }));
}
