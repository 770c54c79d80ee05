import { readBotStatus } from "./bot-status";
import { findLastPlayedContest } from "./contests";
import type { DbClient } from "./database";

/** The contest that a running bot writes to, or is about to look at. */
export async function findPlayedContestId(db: DbClient, dbFile: string): Promise<number | undefined> {
  const { isRunning, contestId } = await readBotStatus(dbFile);
  return isRunning ? (contestId ?? (await findLastPlayedContest(db))?.id) : undefined;
}
