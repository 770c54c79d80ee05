/** Every setting that `.env` can hold. The descriptions are also those of docs/commands.md. */
import { MAX_GAME_ID } from "@slalom/sim";
import * as z from "zod";

const BACKFILL_RULE = `must be a whole number from 0 to ${MAX_GAME_ID}`;

export const SETTINGS = z.object({
  GAME_SERVER: z.string().describe("The game server's address, which starts with `http://` or `https://`"),
  TOKEN: z.string().describe("The team's token on that server"),
  SLALOM_DB: z.string().describe("The database, if there is no `--db`. In `.env`, a relative name starts at that file"),
  SLALOM_PASSWORD: z.string().describe("The team's password for the dashboard, of at least 8 characters"),
  SLALOM_VIEW_PASSWORD: z.string().describe("A second password, for spectators who may only look"),
  SLALOM_HOSTS: z
    .string()
    .transform((names) => names.split(/[\s,]+/))
    .describe("Further host names that the dashboard answers to, separated by commas"),
  SLALOM_WEBHOOK: z.string().describe("The Slack or Discord address that gets alerts"),
  SLALOM_BACKFILL: z
    .string()
    .regex(/^\d+$/, BACKFILL_RULE)
    .transform(Number)
    .pipe(z.number().max(MAX_GAME_ID, BACKFILL_RULE))
    .describe("The default of `--backfill`"),
  REDIS_URL: z.string().describe("The Redis server through which experiments and live games reach workers"),
});

export const SETTING_NAMES = Object.keys(SETTINGS.shape);
