// How long the bot takes to rejoin a running game after `kill -9`, in real time.
import { setTimeout as sleep } from "node:timers/promises";
import { type Program, startArena } from "@slalom/testing/processes";
import { benchmark, launchBot, quantile, round, timed } from "./harness";

const ROUNDS = 10;

await benchmark(async (inFolder) => {
  const arena = await startArena(["--countdown", 0, "--seed", 1]);
  const startBot = (): Program => launchBot(arena, ["--db", inFolder("bot.db")]);
  let bot = startBot();
  await sleep(8000);

  const rejoins: number[] = [];
  for (let i = 0; i < ROUNDS; i++) {
    await bot.stop("SIGKILL");
    bot = startBot();
    rejoins.push(await timed(() => bot.says(/joined at game/)));
    await sleep(700);
  }
  console.table({ medianMs: round(quantile(rejoins, 0.5)), slowestMs: round(quantile(rejoins, 1)) });
});
