/** Takes from another database file the contests, runs and notes that this one lacks. It replaces nothing. */
import { InputError } from "@slalom/runtime";
import { DamageError, describeDbError, isDamageError } from "./errors";
import { findLacking, type Item, isNote, isSameItem, listItems } from "./inventory";
import { requireOtherFile } from "./restore";
import { type Connection, DEFAULT_BUSY_TIMEOUT_MS, withConnection, withWriteLock } from "./sqlite/connection";
import { makeReadable } from "./sqlite/copy";
import { listDamageConditions } from "./sqlite/damage";
import { listColumns, readTexts } from "./sqlite/stored-text";

/** `dbFile` must be up to date. A contest or a run that the other file has more of is added beside the shorter one. */
export function mergeDatabase(dbFile: string, otherFile: string): { added: Item[]; damaged: Item[] } {
  requireOtherFile(otherFile, dbFile);
  let source: string;
  try {
    source = makeReadable(otherFile);
  } catch (error) {
    throw new InputError(`cannot read ${otherFile}: ${describeDbError(error)}`);
  }
  const report = { added: [] as Item[], damaged: [] as Item[] };
  withConnection(dbFile, DEFAULT_BUSY_TIMEOUT_MS, (sqlite) => {
    sqlite.exec("PRAGMA wal_autocheckpoint = 0; PRAGMA foreign_keys = OFF");
    sqlite.prepare("ATTACH ? AS other").run([source]);
    for (const item of findLacking(listItems(source), listItems(dbFile))) {
      try {
        const present = listItems(dbFile);
        const id = withWriteLock(sqlite, () =>
          isNote(item) ? addNote(sqlite, item, present) : copyWhole(sqlite, item),
        );
        report.added.push({ ...item, id });
      } catch (error) {
        if (!isDamageError(error)) throw error;
        report.damaged.push(item);
      }
    }
  });
  return report;
}

/** Copies a contest or a run with all its rows, and returns its id here. It keeps its own id where that is free. */
function copyWhole(sqlite: Connection, { kind, id }: Item): number {
  const [parent, link] = kind === "contest" ? ["Contest", "contestId"] : ["Run", "runId"];
  const [newId = id] = readTexts(
    sqlite,
    `SELECT seq + 1 FROM main.sqlite_sequence WHERE name = '${parent}' AND ${id} IN (SELECT id FROM main.${parent})`,
  );
  const children = readTexts(
    sqlite,
    `SELECT name FROM sqlite_master, pragma_foreign_key_list(name) WHERE type = 'table' AND "from" = '${link}'`,
  );
  const conditions = listDamageConditions(sqlite);
  for (const table of [parent, ...children]) {
    const idColumn = table === parent ? "id" : link;
    const rows = `FROM other.${table} WHERE ${idColumn} = ${id}`;
    if (readTexts(sqlite, `SELECT 1 ${rows} AND (${conditions.get(table) ?? "false"})`).length > 0)
      throw new DamageError(`a row of ${table} is damaged`);
    // The shorter copy of a contest has the same submissions and the same fingerprint, and both must be unique.
    const changed: Record<string, string> = {
      id: table === "Submission" ? `id || '-${newId}'` : "id",
      fingerprint: `iif(fingerprint IN (SELECT fingerprint FROM main.Contest), fingerprint || '-${newId}', fingerprint)`,
      [idColumn]: `${newId}`,
    };
    const columns = listColumns(sqlite).flatMap((each) => (each.table === table ? each.column : []));
    const values = columns.map((column) => changed[column] ?? `"${column}"`);
    sqlite.exec(`INSERT INTO main.${table} ("${columns.join('", "')}") SELECT ${values} ${rows}`);
  }
  return Number(newId);
}

/** Adds a note after any other text that its game or run has here. Returns the id of its contest or run. */
function addNote(sqlite: Connection, note: Item, present: readonly Item[]): number {
  const kind = note.kind === "game note" ? "contest" : "run";
  const owner = present.findLast((item) => isSameItem(item, { ...note, kind, gameId: null }));
  if (!owner) throw new DamageError(`the note's ${kind} is damaged`);
  const joined = "CASE WHEN instr(?1, note) THEN ?1 WHEN instr(note, ?1) THEN note ELSE note || char(10, 10) || ?1 END";
  const sql =
    kind === "run"
      ? `UPDATE main.Run SET note = ${joined} WHERE id = ${owner.id}`
      : `INSERT INTO main.Game (contestId, id, note) VALUES (${owner.id}, ${note.gameId}, ?1) ON CONFLICT DO UPDATE SET note = ${joined}`;
  sqlite.prepare(sql).run([note.text]);
  if (kind === "contest") sqlite.exec(`UPDATE main.Contest SET revision = revision + 1 WHERE id = ${owner.id}`);
  return owner.id;
}
