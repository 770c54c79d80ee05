import { readdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { lockDatabase } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { expect, test } from "vitest";
import { closeDatabase, openDatabase } from "..";
import { CHECKPOINT_BYTES, CheckpointingConnection } from "./checkpointer";

test("no checkpoint runs while another connection is writing", () => {
  const file = scratch("test.db");
  const writer = new CheckpointingConnection(file, 0);
  writer.exec("PRAGMA journal_mode = WAL");
  writer.exec(`CREATE TABLE large AS SELECT zeroblob(${2 * CHECKPOINT_BYTES})`);

  const unlock = lockDatabase(file);
  writer.checkpointAbove(CHECKPOINT_BYTES);
  expect(statSync(file).size).toBeLessThan(CHECKPOINT_BYTES);
  unlock();
  writer.checkpointAbove(CHECKPOINT_BYTES);
  expect(statSync(file).size).toBeGreaterThan(CHECKPOINT_BYTES);
});

test("the -wal file stays small under any kind of write, and goes when the database is closed", async () => {
  const file = scratch("slalom.db");
  const db = openDatabase(file);
  const write = (client) =>
    client.incident.createMany({ data: [{ at: 1, message: "x".repeat(CHECKPOINT_BYTES / 4) }] });
  for (const writeOnce of [() => write(db), () => db.$transaction(write)]) {
    for (let i = 0; i < 8; i++) await writeOnce();
    expect(statSync(`${file}-wal`).size).toBeLessThan(1.5 * CHECKPOINT_BYTES);
  }
  await closeDatabase(db);
  expect(readdirSync(dirname(file))).toEqual(["slalom.db"]);
});
