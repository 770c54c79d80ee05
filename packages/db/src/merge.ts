/** Takes from another database file the contests, runs and notes that this one lacks. It replaces nothing. */
import { DamageError, explainFailure, isDamageError } from "./errors";
import { findLacking, type Item, isSameWork, listItems } from "./inventory";
import { requireOtherFile } from "./restore";
import { type Connection, withConnection } from "./sqlite/connection";
import { makeReadable } from "./sqlite/copy";
import { listColumns, listDamageConditions } from "./sqlite/damage";

/** `dbFile` must be up to date. A contest or a run that the other file has more of is added beside the shorter one. */
export function mergeDatabase(dbFile: string, otherFile: string): { added: Item[]; damaged: Item[] } {
  requireOtherFile(otherFile, dbFile);
  const source = explainFailure(`cannot read ${otherFile}`, () => makeReadable(otherFile));
  const report = { added: [] as Item[], damaged: [] as Item[] };
  withConnection(dbFile, (sqlite) => {
    sqlite.exec("PRAGMA wal_autocheckpoint = 0; PRAGMA foreign_keys = OFF");
    sqlite.run("ATTACH ? AS other", [source]);
    for (const item of findLacking(listItems(source), listItems(dbFile))) {
      try {
        const add = (): number => (item.noteOn === undefined ? copyWhole(sqlite, item) : addNote(sqlite, item, dbFile));
        report.added.push({ ...item, id: sqlite.write(add) });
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
  const ifTaken = `SELECT seq + 1 FROM main.sqlite_sequence WHERE name = ? AND ? IN (SELECT id FROM main.${parent})`;
  const newId = sqlite.queryValue<number>(ifTaken, [parent, id]) ?? id;
  const [columns, conditions] = [listColumns(sqlite), listDamageConditions(sqlite)];
  for (const [table, idColumn] of [[parent, "id"] as const, ...columns.filter(([, column]) => column === link)]) {
    const rows = `FROM other.${table} WHERE ${idColumn} = ${id}`;
    if (sqlite.queryValue(`SELECT 1 ${rows} AND (${conditions.get(table) ?? "false"})`))
      throw new DamageError(`a row of ${table} is damaged`);
    // The shorter copy of a contest has the same submissions and the same fingerprint, and both must be unique.
    const changed: Record<string, string> = {
      id: table === "Submission" ? `id || '-${newId}'` : "id",
      fingerprint: `iif(fingerprint IN (SELECT fingerprint FROM main.Contest), fingerprint || '-${newId}', fingerprint)`,
      [idColumn]: `${newId}`,
    };
    const names = columns.flatMap(([owner, column]) => (owner === table ? column : []));
    const values = names.map((name) => changed[name] ?? `"${name}"`);
    sqlite.exec(`INSERT INTO main.${table} ("${names.join('", "')}") SELECT ${values} ${rows}`);
  }
  return newId;
}

/** Adds a note after any other text that its game or run has here. Returns the id of its contest or run. */
function addNote(sqlite: Connection, note: Item, dbFile: string): number {
  const id = listItems(dbFile).findLast((item) => item.noteOn === undefined && isSameWork(item, note))?.id;
  if (!id) throw new DamageError(`the note's ${note.kind} is damaged`);
  const joined = "CASE WHEN instr(?1, note) THEN ?1 WHEN instr(note, ?1) THEN note ELSE note || char(10, 10) || ?1 END";
  const sql = note.noteOn
    ? `INSERT INTO main.Game (contestId, id, note) VALUES (?2, ${note.noteOn}, ?1) ON CONFLICT DO UPDATE SET note = ${joined}`
    : `UPDATE main.Run SET note = ${joined} WHERE id = ?2`;
  sqlite.run(sql, [note.text, id]);
  if (note.noteOn) sqlite.run("UPDATE main.Contest SET revision = revision + 1 WHERE id = ?", [id]);
  return id;
}
