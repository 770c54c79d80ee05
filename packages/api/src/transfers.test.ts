import { readFileSync } from "node:fs";
import { openRecords } from "@slalom/testing/records";
import { expect, test } from "vitest";
import { makeTransfers } from "./transfers";

test("an upload answers with what was assumed, and a field of the form overrides the assumption", async () => {
  const app = makeTransfers({ db: openRecords().db, changes: { noteOwnWrite: () => {} } });
  app.onError((error, c) => c.json({ error: error.message }, 400));
  const body = readFileSync("fixtures/files/apostrophe-typed.csv");
  const upload = async (query) => (await app.request(`/import?${query}`, { method: "POST", body })).json();
  const download = async (id) => (await app.request(`/export/${id}/results.json`)).json();

  expect(await upload("apostrophes=")).toMatchObject({
    contestId: 1,
    warnings: [expect.stringContaining('set the field "Apostrophes" to "keep"')],
  });
  expect(await upload("apostrophes=keep")).toEqual({ contestId: 2, isNew: true, warnings: [] });
  expect([(await download(1))[0].user_id, (await download(2))[0].user_id]).toEqual(["99", "'99"]);
  expect(await upload("apostrophes=maybe")).toEqual({ error: expect.stringContaining("apostrophes: ") });
});
