import { InputError } from "@slalom/runtime";
import { makeAutomaticBackup } from "./backups";
import { findPlayedContestId } from "./bot-contest";
import type { DbClient } from "./database";
import { describeDbError } from "./errors";

export async function refuseIfPlayed(db: DbClient, dbFile: string, id: number): Promise<void> {
  if (id === (await findPlayedContestId(db, dbFile)))
    throw new InputError(`the bot is playing contest ${id}: stop it first`);
}

/** Makes a backup first, and returns a sentence about it. A full disk or damage must not keep a contest from being deleted. */
export async function deleteContest(db: DbClient, dbFile: string, id: number): Promise<string> {
  await refuseIfPlayed(db, dbFile, id);
  const outcome = await makeAutomaticBackup(dbFile).then(
    (backup) => `It is still in the backup ${backup}`,
    (error) => `No backup could be made first: ${describeDbError(error)}`,
  );
  await db.contest.deleteMany({ where: { id } });
  return outcome;
}
