/** The flags that `bot` and `start` share. */
import { type Command, Option } from "@commander-js/extra-typings";
import { DEFAULT_BACKFILL } from "@slalom/bot/defaults";
import { InputError } from "@slalom/runtime";
import { MAX_GAME_ID } from "@slalom/sim";
import type { PolicyName } from "@slalom/solver/names";
import type { Settings } from "../settings";
import { plannersOption } from "./planners";
import { dbOption, integerIn, policyOption, seedOption, startUpOption, threadsOption } from "./shared";

type BotFlags = {
  readonly db?: string;
  readonly planner: readonly string[];
  readonly startUp?: number;
  readonly policy: PolicyName;
  readonly threads: number;
  readonly seed: number;
  readonly backfill?: number;
  readonly watch?: true;
};

const WATCH = "send no plans, and only record what the team's own bot plays with the same token";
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
    .addOption(new Option("--watch", WATCH).conflicts("planner"));
}

export function chooseBackfill(flag: number | undefined, settings: Settings): number {
  if (flag !== undefined) return flag;
  const text = settings.SLALOM_BACKFILL ?? `${DEFAULT_BACKFILL}`;
  if (/^\d+$/.test(text) && Number(text) <= MAX_GAME_ID) return Number(text);
  throw new InputError(`SLALOM_BACKFILL must be a whole number from 0 to ${MAX_GAME_ID}`);
}
