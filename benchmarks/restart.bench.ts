// How long the bot takes to rejoin a running game after `kill -9`, and to exit after SIGTERM, in real time.
import { setTimeout as sleep } from "node:timers/promises";
import { type Program, startArena } from "@slalom/testing/processes";
import { benchmark, launchBot, quantile, round, timed } from "./harness";

const ROUNDS = 5;

await benchmark(async (inFolder) => {
  const arena = await startArena(["--countdown", 0, "--seed", 1]);
  const startBot = (): Program => launchBot(arena, ["--db", inFolder("bot.db")]);
  let bot = startBot();
  await sleep(8000);

  const rejoins: number[] = [];
  const exits: number[] = [];
  for (let i = 0; i < ROUNDS; i++) {
    for (const signal of ["SIGKILL", "SIGTERM"] as const) {
      const exit = await timed(() => bot.stop(signal));
      if (signal === "SIGTERM") exits.push(exit);
      bot = startBot();
      rejoins.push(await timed(() => bot.says(/joined at game/)));
      await sleep(700);
    }
  }
  const summarise = (times: number[]): object => ({
    medianMs: round(quantile(times, 0.5)),
    slowestMs: round(quantile(times, 1)),
  });
  console.table({ rejoin: summarise(rejoins), exit: summarise(exits) });
});
