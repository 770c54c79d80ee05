/** The flags that `bot` and `start` share, and the bot's input that they make. */
import { type Command, type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { DEFAULT_BACKFILL } from "@slalom/bot/defaults";
import type { LiveBotInput } from "@slalom/bot/live";
import { formatStrategyFlags } from "@slalom/db/bot-report";
import { resolveLinks } from "@slalom/db/database-files";
import { formatCommand, quoteForShell } from "@slalom/runtime";
import { PRACTICE_TOKEN } from "@slalom/runtime/secrets";
import { MAX_GAME_ID } from "@slalom/sim";
import { requireCredentials, type Settings } from "../settings";
import { plannersOption } from "./planners";
import { dbOption, integerIn, policyOption, seedOption, startUpOption, threadsOption } from "./shared";

type BotFlags = {
  readonly db?: string;
  readonly planner: readonly string[];
  readonly startUp?: number;
  readonly policy: string;
  readonly threads: number;
  readonly seed: number;
  readonly backfill?: number;
  readonly watch?: true;
  readonly standby?: true;
};

export interface BotSetup {
  readonly command: CommandUnknownOpts;
  readonly flags: BotFlags;
  readonly settings: Settings;
  readonly dbFile: string;
  /** Set for the arena that `start` runs. */
  readonly practice?: { readonly speed: number; readonly finalGameId: number };
}

const WATCH = "send no plans, and only record what the team's own bot plays with the same token";
const STANDBY = "back up a bot on another machine: record the contest, and play only while that bot sends no plans";
const BACKFILL = `how many earlier games to fetch on joining (default: SLALOM_BACKFILL, or ${DEFAULT_BACKFILL})`;

export function addBotOptions(command: Command): Command<[], BotFlags> {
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

export function makeBotInput(setup: BotSetup): LiveBotInput {
  const { command, flags, settings, dbFile, practice } = setup;
  const { server, token } = requireCredentials(settings);
  const isTyped = (flag: string): boolean => command.getOptionValueSource(flag) === "cli";
  const strategy = { planners: flags.planner, policy: flags.policy };
  const isGiven = { planners: isTyped("planner"), policy: isTyped("policy") };
  const typed = (["planners", "policy"] as const).map((part) =>
    isGiven[part] ? formatStrategyFlags(strategy, part) : "",
  );
  return {
    dbFile: resolveLinks(dbFile),
    venue: { server, isPractice: token === PRACTICE_TOKEN, finalGameId: practice?.finalGameId },
    token,
    strategy,
    isGiven,
    mode: flags.watch ? "watch" : flags.standby && "standby",
    threads: flags.threads,
    seed: flags.seed,
    backfill: flags.backfill ?? settings.SLALOM_BACKFILL ?? DEFAULT_BACKFILL,
    speed: practice?.speed,
    startUpMs: flags.startUp && flags.startUp * 1000,
    redisUrl: settings.REDIS_URL,
    pid: process.pid,
    restart: describeRestart(setup, server, typed.join("")),
  };
}

/** The command names the server, so that in a shell which lacks the settings it cannot start a practice contest. */
function describeRestart({ flags, dbFile, practice }: BotSetup, server: string, strategyFlags: string): string {
  const others = process.argv
    .slice(2)
    .filter((arg, i, all) => !/^--(planner|policy)(=|$)/.test(arg) && !/^--(planner|policy)$/.test(all[i - 1] ?? ""));
  const args = [...others, ...(flags.db ? [] : ["--db", resolveLinks(dbFile)])];
  const command = formatCommand(args.map(quoteForShell).join(" ") + strategyFlags);
  if (practice) return `run \`${command}\` in ${process.cwd()}, which begins a new practice contest`;
  const token = process.env.TOKEN ? "set TOKEN and " : "";
  return `${token}run \`GAME_SERVER=${quoteForShell(server)} ${command}\` in ${process.cwd()}`;
}
