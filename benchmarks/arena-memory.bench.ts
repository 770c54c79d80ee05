// The memory of an arena with a state file over 720 games, in each of which 100 players send a plan and read a result.
// It runs the real routes in this process, on a clock that the benchmark moves.
import { statSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { openArena } from "@slalom/arena";
import { ArenaState } from "@slalom/db/arena-state";
import { CONTEST_GAMES, makeRandom, PLAN_LENGTH, TIMELINE } from "@slalom/sim";
import { Runner } from "@slalom/solver";
import { benchmark, formatPeaks, round } from "./harness";

const PLAYERS = Array.from({ length: 100 }, (_, i) => `user${i}`);

await benchmark(async (inFolder) => {
  let now = 0;
  // Only the rivals' loop sleeps with a signal, and there are no rivals.
  const clock = {
    now: () => now,
    wall: () => now,
    sleepUntil: (_: number, signal?: AbortSignal) => (signal ? new Promise<void>(() => {}) : Promise.resolve()),
  };
  const players = new Map(PLAYERS.map((player) => [player, player]));
  const state = ArenaState.open(inFolder("arena.db"));
  const arena = openArena({ clock, players, run: new Runner().run, state, seed: 1, rivals: 0, countdown: 1 });
  const random = makeRandom(1);
  const body = JSON.stringify(Array.from({ length: PLAN_LENGTH }, () => `${6 * random() - 3}`));
  const post = {
    method: "POST",
    body,
    headers: { "content-type": "application/json", "content-length": `${body.length}` },
  };

  const memory: number[] = [];
  for (let gameId = 1; gameId <= CONTEST_GAMES; gameId++) {
    now = (gameId - 1) * TIMELINE.period + TIMELINE.reveal + 1000;
    for (const player of PLAYERS) {
      const reply = await arena.handle(new Request(`http://arena/api/plan/${player}/${gameId}`, post));
      if (!reply.ok) throw new Error(await reply.text());
      await (await arena.handle(new Request(`http://arena/api/game/${player}/${gameId - 1}`))).text();
    }
    await nextTurn();
    memory.push(process.memoryUsage.rss() / 2 ** 20);
  }
  console.table({ peakMiBBySixth: formatPeaks(memory), fileMiB: round(statSync(inFolder("arena.db")).size / 2 ** 20) });
});
