import { readTable } from "./tables/read-table";
import { makeFileError, quote, type UserFile } from "./user-file";

const USER = /^((user|player|team)(id|name)?|id|name|participant|login|account|ユーザー?id|名前|チーム名)$/i;
const COLUMNS = [
  { name: "user_id", headers: USER },
  { name: "token", headers: /^((api|access)?token|apikey|password|トークン|パスワード)$/i },
];

/** User ids by token. No message repeats a token, or a cell that might be one. */
export async function readUsers(file: UserFile): Promise<Map<string, string>> {
  const players = new Map<string, string>();
  const seen = new Set<string>();
  let isSettled = false;
  const onRow = ([player, token]: string[], line: number, { hasHeader }: { hasHeader: boolean }): void => {
    if (!player || !token) throw makeFileError(file, line, "a line takes a user id, a tab and a token");
    if (players.has(token)) throw makeFileError(file, line, "its token is on an earlier line too");
    if (seen.has(player)) throw makeFileError(file, line, `the user ${quote(player)} is on an earlier line too`);
    players.set(token, player);
    seen.add(player);
    isSettled = hasHeader;
  };
  await readTable(file, { columns: COLUMNS, isHeaderOptional: true, onRow });

  // A header in unknown words would become a user whose token anyone can guess, and swapped columns would publish the tokens.
  const [first, ...others] = players.keys();
  if (first === undefined) throw makeFileError(file, undefined, "it has no users");
  const isOnlyFirst = (form: RegExp): boolean => form.test(first) && !others.some((token) => form.test(token));
  const mayBeHeader = others.length > 0 && [/^\D*$/, /^[A-Z]\D*$/, /^(Column[12]|1)$/].some(isOnlyFirst);
  const mayBeSwapped = [...players].every(([token, id]) => /^(?=.*\d)\S{7,}$/.test(id) && /^\D{0,6}$/.test(token));
  if (isSettled || !(mayBeHeader || mayBeSwapped)) return players;
  const doubt = mayBeHeader ? "its first line may be a header in unknown words" : "its columns may be swapped";
  throw makeFileError(file, undefined, `${doubt}: name the columns user_id and token in its first line`);
}
