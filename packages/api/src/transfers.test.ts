import { openRecords } from "@slalom/testing/records";
import { expect, test } from "vitest";
import { makeTransfers } from "./transfers";

test("a repeated upload keeps the contest's name, and says that its player has changed", async () => {
  const { db, contests } = openRecords();
  const app = makeTransfers({ db }).onError((error, c) => c.json({ error: error.message }, 400));
  const body = "game_id,rank,user_id,score\n1,1,ann,9\n1,2,bo,8\n";
  const upload = async (query) => (await app.request(`/import?${query}`, { method: "POST", body })).json();

  expect(await upload("name=First&player=ann&sheet=")).toEqual({ contestId: 1, isNew: true, warnings: [] });
  expect(await upload("name=Second&player=bo")).toEqual({
    contestId: 1,
    isNew: false,
    warnings: [expect.stringContaining('keeps its name, "First"'), expect.stringContaining('"bo", and was "ann"')],
  });
  expect(await upload("player=cy")).toEqual({ error: expect.stringContaining('no result of a player named "cy"') });
  expect(await contests()).toMatchObject([{ name: "First", player: "bo" }]);
  expect(await (await app.request("/export/1/results.json")).json()).toHaveLength(2);
});
