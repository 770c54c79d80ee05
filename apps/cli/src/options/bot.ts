import { Option } from "@commander-js/extra-typings";
import { DEFAULT_BACKFILL } from "@slalom/bot/defaults";
import { InputError, MAX_GAME_ID } from "@slalom/sim";
import type { Settings } from "../settings";
import { integerIn } from "./shared";

export const backfillOption = new Option(
  "--backfill <games>",
  `how many earlier games to fetch on joining (default: SLALOM_BACKFILL, or ${DEFAULT_BACKFILL})`,
).argParser(integerIn(0, MAX_GAME_ID));

export function chooseBackfill(
  flag: number | undefined,
  { SLALOM_BACKFILL: text = `${DEFAULT_BACKFILL}` }: Settings,
): number {
  if (flag !== undefined) return flag;
  if (/^\d+$/.test(text) && Number(text) <= MAX_GAME_ID) return Number(text);
  throw new InputError(`SLALOM_BACKFILL must be a whole number from 0 to ${MAX_GAME_ID}`);
}

export const watchOption = new Option(
  "--watch",
  "send no plans, and only record what the team's own bot plays with the same token",
);
