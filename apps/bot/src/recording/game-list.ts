/** Asks the server which games have ended. */
import { type Database, findLastGame } from "@slalom/db";
import { type Body, CallError, NO_PLAYERS_STATUS } from "@slalom/protocol";
import type { HistoryServer } from "./history-server";

export type HistoryEntry = Body<"history">["history"][number];

export interface GameList {
  readonly newestId: number;
  /** Every game that had players. Unknown where the history is too long to ask for. */
  readonly entries?: ReadonlyMap<number, HistoryEntry>;
}

export async function fetchGameList(
  server: HistoryServer,
  isHistoryShort: boolean,
  signal: AbortSignal,
  attempts?: number,
): Promise<GameList | CallError> {
  if (isHistoryShort) {
    const reply = await server.ask("history", [], signal, { attempts });
    if (reply instanceof CallError) return reply;
    const entries = new Map(reply.history.map((entry) => [entry.game_id, entry]));
    return { entries, newestId: reply.history.reduce((newest, { game_id }) => Math.max(newest, game_id), 0) };
  }
  const options = { attempts, expectedStatus: NO_PLAYERS_STATUS };
  const reply = await server.ask("ranking", [], signal, options);
  return reply instanceof CallError ? reply : { newestId: reply.game_id };
}

/** Whether a list is of a contest's run, by a game's start on the server's clock. Undefined where either lacks one. */
export async function belongsToContest(
  db: Database,
  contestId: number,
  { entries }: GameList,
): Promise<boolean | undefined> {
  const known = entries && (await findLastGame(db, contestId, "startAt"));
  return known ? entries.get(known.id)?.start_at === known.startAt : undefined;
}
