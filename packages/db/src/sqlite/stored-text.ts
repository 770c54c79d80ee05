/**
 * libsql aborts the whole process when it reads text that is not UTF-8, and it cuts text at a NUL. Such text can come from
 * a damaged page, from another program, or from SQLite's JSON functions, given half of a surrogate pair. So queries
 * return their text as bytes, which are decoded here. No column of ours holds a real BLOB.
 */

/** How SQLite encodes half of a surrogate pair, with a character for each byte. */
const ENCODED_SURROGATE = /(\xed[\xa0-\xbf][\x80-\xbf])/;

const castText = (column: string): string => `iif(typeof(${column}) = 'text', CAST(${column} AS BLOB), ${column})`;

/** Rewrites a statement with these result columns, so that it gives the same rows with bytes in place of text. */
export function selectTextAsBytes(sql: string, columns: readonly { name: string }[]): string {
  // Prisma's writes return plain columns.
  if (!/^\s*(SELECT|WITH)\b/i.test(sql))
    return sql.replace(
      /(?<= RETURNING )(`\w+` AS `\w+`(, )?)+$/,
      `${columns.map(({ name }) => castText(`"${name}"`))}`,
    );
  const names = columns.map((_, i) => `c${i}`);
  // OFFSET stops SQLite from merging the two queries, which would compute each column twice.
  return `WITH original(${names}) AS (${sql.replace(/;\s*$/, "")}\n)
    SELECT ${names.map(castText)} FROM (SELECT * FROM original LIMIT -1 OFFSET 0)`;
}

/** Bytes that are not UTF-8 become U+FFFD. */
export function decodeText(bytes: Buffer): string {
  const text = bytes.toString();
  return text.includes("\ufffd") ? decodeWithSurrogates(bytes).toWellFormed() : text;
}

export function decodeWithSurrogates(bytes: Buffer): string {
  const decodeSurrogate = (part: string): string =>
    String.fromCharCode(0xd000 | ((part.charCodeAt(1) & 0x3f) << 6) | (part.charCodeAt(2) & 0x3f));
  const parts = bytes.toString("latin1").split(ENCODED_SURROGATE);
  return parts.map((part, i) => (i % 2 === 1 ? decodeSurrogate(part) : Buffer.from(part, "latin1"))).join("");
}
