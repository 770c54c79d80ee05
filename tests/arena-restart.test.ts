import { rankPoints } from "@slalom/sim";
import { slalom, startArena, stopAll } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { afterAll, expect, test } from "vitest";

afterAll(stopAll);

test("with a state file, a killed arena goes on, and has every plan that it acknowledged", async () => {
  const flags = ["--state", scratch("arena.db"), "--countdown", 0];
  const first = await startArena([...flags, "--speed", 20, "--rivals", 0, "--first-game", 50]);
  const call = async ({ url }, path, body) =>
    (
      await fetch(
        `${url}/api/${path}`,
        body && { method: "POST", body: JSON.stringify(body), headers: { "content-type": "application/json" } },
      )
    ).json();
  const accepted = [];
  while (new Set(accepted.map(({ gameId }) => gameId)).size < 3) {
    const [{ game_id: gameId }, plan] = [await call(first, "state/practice"), Array(300).fill(`0.${accepted.length}`)];
    if ((await call(first, `plan/practice/${gameId}`, plan)).status) accepted.push({ gameId, plan });
  }
  expect((await slalom(["arena", "--port", 0, ...flags])).stderr).toContain("another arena is using it");
  const before = (await call(first, "history/practice")).history;
  await first.stop("SIGKILL");

  const second = await startArena(flags);
  await expect
    .poll(async () => (await call(second, "ranking/practice")).game_id)
    .toBeGreaterThan(accepted.at(-1).gameId);
  const { history } = await call(second, "history/practice");
  expect(history.slice(-before.length)).toEqual(before);
  expect((await call(second, "ranking/practice")).ranking[0].point).toBe(
    `${history.reduce((sum, { game_id }) => sum + rankPoints(1, game_id), 0n)}`,
  );
  const stored = [];
  for (const { game_id: gameId } of history.toReversed())
    for (const { submit_at } of (await call(second, `game/practice/${gameId}`)).submit)
      stored.push({ gameId, plan: (await call(second, `result/practice/${gameId}/slalom/${submit_at}`)).plan });
  expect(stored).toEqual(accepted);
  for (const path of ["docs", "docs/swagger-ui.css", "docs/swagger-ui-bundle.js"])
    expect((await fetch(`${second.url}/api/${path}`)).status).toBe(200);
});
