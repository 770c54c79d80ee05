import { findNameDamage } from "./damaged-name";
import { readTable, type TableRow } from "./tables/read-table";
import { makeFileError, quote, type UserFile, warnAbout } from "./user-file";

export const USER_HEADERS = ["userid", "user", "username", "player", "playerid", "ユーザーid", "ユーザid"];

const TEAM_HEADERS = [
  "id",
  "name",
  "team",
  "teamname",
  "playername",
  "participant",
  "login",
  "account",
  "名前",
  "チーム名",
];
const TOKEN_HEADERS = ["token", "apitoken", "accesstoken", "apikey", "password", "トークン", "パスワード"];

const COLUMNS = {
  user_id: { headers: [...USER_HEADERS, ...TEAM_HEADERS], isText: true },
  token: { headers: TOKEN_HEADERS, isText: true },
};

type UserRow = TableRow<keyof typeof COLUMNS>;

const ADD_HEADER = 'make "user_id,token" the first line';

/** User ids by token. No message repeats a token, or a cell that might be one. */
export async function readUsers(file: UserFile): Promise<Map<string, string>> {
  const rows: UserRow[] = [];
  const { header } = await readTable(file, { columns: COLUMNS, isHeaderOptional: true }, (row) => rows.push(row));
  if (rows.length === 0) throw makeFileError(file, undefined, "it has no users");

  const players = new Map<string, string>();
  const seen = new Set<string>();
  for (const { line, user_id, token } of rows) {
    if (!user_id || !token) throw makeFileError(file, line, "a line takes a user id, a tab and a token");
    const damage = findNameDamage(user_id);
    if (damage) throw makeFileError(file, line, `the user id ${damage}`);
    if (players.has(token)) throw makeFileError(file, line, "its token is on an earlier line too");
    if (seen.has(user_id)) throw makeFileError(file, line, `the user ${quote(user_id)} is on an earlier line too`);
    players.set(token, user_id);
    seen.add(user_id);
  }
  if (!header) {
    checkForUnknownHeader(file, rows);
    checkForSwappedColumns(file, rows);
  }
  return players;
}

/** A header in unknown words would become a user whose token anyone can guess. It shows by being unlike the other lines. */
function checkForUnknownHeader(file: UserFile, [first, ...others]: readonly UserRow[]): void {
  const isOnlyFirst = (pattern: RegExp): boolean =>
    others.length > 0 && pattern.test(first?.token ?? "") && !others.some(({ token }) => pattern.test(token));
  // Programs name columns `0` and `1`, or `Column1` and `Column2`.
  const isNumbered = /^(\D*)(0\n\1[1]|1\n\1[2])$/.test(`${first?.user_id}\n${first?.token}`);
  // People write a header capitalised, in several words, or in letters beyond ASCII.
  if (isNumbered || isOnlyFirst(/^(?=\D*$)([A-Z]|.*[^!-~])/))
    throw makeFileError(file, first?.line, `this line looks like a header, but its words are unknown: ${ADD_HEADER}`);
  if (isOnlyFirst(/^\D*$/))
    warnAbout(file, first?.line, `this line was read as a user. If it is a header, ${ADD_HEADER}`);
}

function checkForSwappedColumns(file: UserFile, rows: readonly UserRow[]): void {
  const looksLikeToken = (text: string): boolean => /^[!-~]{7,}$/.test(text) && /\d/.test(text) && /[a-z]/i.test(text);
  const isSwapped = ({ user_id, token }: UserRow): boolean =>
    looksLikeToken(user_id) && !looksLikeToken(token) && token.length < user_id.length;
  const advice = 'If it holds the tokens, make "token,user_id" the first line';
  if (rows.every(isSwapped)) warnAbout(file, undefined, `the first column was read as user ids. ${advice}`);
}
