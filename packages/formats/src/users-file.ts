import { readTable } from "./tables/read-table";
import { fileError, quote, type UserFile } from "./user-file";

export const USER_HEADERS = ["userid", "user", "username", "player", "playerid", "ユーザーid", "ユーザid"];

const COLUMNS = {
  user_id: {
    headers: [...USER_HEADERS, "id", "name", "team", "teamname", "playername", "名前", "チーム名"],
    isText: true,
  },
  token: { headers: ["token", "apitoken", "トークン"], isText: true },
};

/** User ids by token. No message repeats a token, or a cell that might be one. */
export async function readUsers(file: UserFile): Promise<Map<string, string>> {
  const { rows } = await readTable(file, COLUMNS, { isHeaderOptional: true });
  if (rows.length === 0) throw fileError(file, undefined, "it has no users");

  const players = new Map<string, string>();
  const seen = new Set<string>();
  for (const { line, user_id, token } of rows) {
    if (!user_id || !token) throw fileError(file, line, "a line takes a user id, a tab and a token");
    if (players.has(token)) throw fileError(file, line, "its token is on an earlier line too");
    if (seen.has(user_id)) throw fileError(file, line, `the user ${quote(user_id)} is on an earlier line too`);
    players.set(token, user_id);
    seen.add(user_id);
  }
  return players;
}
