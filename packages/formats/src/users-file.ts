import { readTable } from "./tables/read-table";
import { makeFileError, quote, type UserFile } from "./user-file";

export const USER_HEADERS = "userid|user|username|player|playerid|ユーザー?id";

const COLUMNS = [
  {
    name: "user_id",
    headers: `${USER_HEADERS}|id|name|team|teamname|playername|participant|login|account|名前|チーム名`,
  },
  { name: "token", headers: "token|apitoken|accesstoken|apikey|password|トークン|パスワード" },
];

/** User ids by token. No message repeats a token, or a cell that might be one. */
export async function readUsers(file: UserFile): Promise<Map<string, string>> {
  const players = new Map<string, string>();
  const seen = new Set<string>();
  const { hasHeader } = await readTable(file, { columns: COLUMNS, isHeaderOptional: true }, ([player, token], line) => {
    if (!player || !token) throw makeFileError(file, line, "a line takes a user id, a tab and a token");
    if (players.has(token)) throw makeFileError(file, line, "its token is on an earlier line too");
    if (seen.has(player)) throw makeFileError(file, line, `the user ${quote(player)} is on an earlier line too`);
    players.set(token, player);
    seen.add(player);
  });

  // A header in unknown words would become a user whose token anyone can guess. It shows by being unlike the other lines.
  const [first, ...others] = players.keys();
  if (first === undefined) throw makeFileError(file, undefined, "it has no users");
  const isOnlyFirst = (form: RegExp): boolean => form.test(first) && !others.some((token) => form.test(token));
  if (!hasHeader && others.length > 0 && [/^\D*$/, /^[A-Z]\D*$/, /[^!-~]/, /^(Column[12]|1)$/].some(isOnlyFirst))
    throw makeFileError(
      file,
      undefined,
      'its first line may be a header in unknown words: start it with "user_id,token"',
    );
  return players;
}
