/** The flags that `bot` and `start` share, and the bot's input that they make. */
import { type Command, type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { DEFAULT_BACKFILL } from "@slalom/bot/contracts";
import type { LiveBotInput } from "@slalom/bot/live";
import { resolveLinks } from "@slalom/db/database-files";
import { PRACTICE_TOKEN } from "@slalom/runtime/secrets";
import { MAX_GAME_ID } from "@slalom/sim";
import { requireCredentials, type Settings } from "../settings";
import { plannersOption } from "./planners";
import { dbOption, integerIn, policyOption, seedOption, startUpOption, threadsOption } from "./shared";

type BotFlags = ReturnType<ReturnType<typeof addBotOptions>["opts"]>;

export interface BotSetup {
  readonly command: CommandUnknownOpts;
  readonly flags: BotFlags;
  readonly settings: Settings;
  readonly dbFile: string;
  /** Set for the arena that `start` runs. */
  readonly practice?: { readonly speed: number; readonly finalGameId: number };
}

const WATCH = "only record what your own bot plays with the same token";
const STANDBY = "record the contest, and play only while the bot on another machine does not";
const BACKFILL = `how many earlier games to fetch on joining (default: SLALOM_BACKFILL, or ${DEFAULT_BACKFILL})`;

export function addBotOptions(command: Command) {
  return command
    .addOption(dbOption)
    .addOption(plannersOption)
    .addOption(startUpOption)
    .addOption(policyOption)
    .addOption(threadsOption)
    .addOption(seedOption)
    .option("--backfill <games>", BACKFILL, integerIn(0, MAX_GAME_ID))
    .addOption(new Option("--watch", WATCH).conflicts(["planner", "standby"]))
    .option("--standby", STANDBY);
}

export function makeBotInput({ command, flags, settings, dbFile, practice }: BotSetup): LiveBotInput {
  const { planner: planners, policy, threads, seed, startUp } = flags;
  const { server, token } = requireCredentials(settings);
  const isTyped = (flag: string): boolean => command.getOptionValueSource(flag) === "cli";
  const args = process.argv
    .slice(2)
    .filter((arg, i, all) => !/^--(planner|policy)(=|$)/.test(arg) && !/^--(planner|policy)$/.test(all[i - 1] ?? ""));
  return {
    ...{ token, threads, seed, pid: process.pid, dbFile: resolveLinks(dbFile) },
    venue: { server, isPractice: token === PRACTICE_TOKEN, finalGameId: practice?.finalGameId },
    strategy: { planners: flags.watch ? [] : planners, policy },
    mode: flags.watch ? "watch" : flags.standby && "standby",
    backfill: flags.backfill ?? settings.SLALOM_BACKFILL ?? DEFAULT_BACKFILL,
    speed: practice?.speed,
    startUpMs: startUp && startUp * 1000,
    redisUrl: settings.REDIS_URL,
    restart: {
      args: flags.db ? args : [...args, "--db", resolveLinks(dbFile)],
      planners: isTyped("planner") ? planners : undefined,
      policy: isTyped("policy") ? policy : undefined,
      folder: process.cwd(),
      needsToken: Boolean(process.env.TOKEN),
      hasOwnArena: practice !== undefined,
    },
  };
}
