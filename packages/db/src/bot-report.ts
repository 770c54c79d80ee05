/** What a bot says about itself. It answers with this while it runs, and leaves it in the `-status` file for afterwards. */
import { constants } from "node:fs";
import { mkdir, readFile, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import * as z from "zod";

/** What to do about each problem. Causes come before their effects, so the first problem that a bot has is its state. */
export const ADVICE = {
  "damaged-database": (steps?: string) => `Just after a game has ended, ${steps}. Then start the bot again.`,
  "cannot-write": () => "Free the disk or the lock. The bot keeps an hour of records, and writes them later.",
  "server-failing": () => "Check the network, GAME_SERVER and TOKEN. The bot keeps trying, and needs no restart.",
  "planner-failing": (steps?: string) =>
    `Fix the planner, or choose another on the dashboard's Bot page. To try it, ${steps}.`,
  "missing-games": () => "Read the warnings in the bot's log, or on the dashboard's Bot page.",
  "low-scores": (steps?: string) => `Undo the change: ${steps}.`,
  "not-recording": () => "Read the warnings in the bot's log. If there are none, restart the bot.",
};

export type ProblemCode = keyof typeof ADVICE;
export const PROBLEMS = Object.keys(ADVICE) as ProblemCode[];

const NAMES = z.array(z.string()).readonly();
const STRATEGY = z.object({ planners: NAMES, policy: z.string() });
const CHOICE = STRATEGY.extend({ isPaused: z.boolean() });
/** `remedy` is the command or the steps that only the bot can name. */
const PROBLEM = z.object({ detail: z.string(), remedy: z.string().optional() });
/** How to start the same bot again. `args` lacks the planners and the policy, which are here only if they were typed. */
const RESTART = STRATEGY.partial().extend({
  args: NAMES,
  folder: z.string(),
  /** Whether the bot had the token from its shell, and whether it played on the arena that `start` runs. */
  needsToken: z.boolean(),
  hasOwnArena: z.boolean(),
});

export const BOT_REPORT = z.object({
  at: z.number(),
  /** The process to stop. */
  pid: z.number(),
  dbFile: z.string(),
  server: z.string(),
  isPractice: z.boolean(),
  restart: RESTART.nullable().catch(null),
  role: z.enum(["playing", "watching", "standing-by"]),
  activity: z.string(),
  stopReason: z.string().nullable(),
  problems: z.partialRecord(z.enum(PROBLEMS), PROBLEM),
  /** What the bot was started with. */
  flags: STRATEGY,
  /** From the next game on. It lasts only for the contest of `seenGame`. */
  choice: CHOICE,
  /** The folder of each program that a flag or `use` has named. */
  programs: z.record(z.string(), z.string()),
  /** These three are of the planners' present build. */
  version: z.string(),
  builtIn: NAMES,
  policies: NAMES,
  /** The median of recent round trips. */
  latency: z.number().nullable(),
  /** The records that wait to be stored. */
  backlog: z.number(),
  timeScale: z.number(),
  /** The last game whose deadline the bot has seen. */
  seenGame: z.object({ gameId: z.number(), deadline: z.object({ wall: z.number() }) }).nullable(),
  /** The chosen planners' recent games, each with the versions of those planners and with how easy it was. */
  scores: z.array(z.object({ planners: NAMES, version: z.string(), score: z.number(), ease: z.number() })),
  /** When the contest is over by the clock. */
  endsAt: z.number(),
  contestId: z.number().nullable(),
  /** The newest stored result. Rank and score are null for a game that we missed. */
  lastGame: z
    .object({ gameId: z.number(), rank: z.number().nullable(), score: z.number().nullable(), numPlayers: z.number() })
    .nullable(),
});

export type BotReport = z.infer<typeof BOT_REPORT>;
export type Strategy = z.infer<typeof STRATEGY>;
export type Choice = z.infer<typeof CHOICE>;
export type Problem = z.infer<typeof PROBLEM>;

/** The file keeps this size and is overwritten in place, so it needs no new space on a full disk. */
const FILE_BYTES = 16_384;

export async function writeLastReport(report: BotReport): Promise<void> {
  const line = Buffer.from(`${JSON.stringify(report)}\n`);
  const padded = Buffer.alloc(Math.ceil(line.length / FILE_BYTES) * FILE_BYTES, " ");
  line.copy(padded);
  await mkdir(dirname(report.dbFile), { recursive: true });
  await writeFile(`${report.dbFile}-status`, padded, { flag: constants.O_WRONLY | constants.O_CREAT, mode: 0o644 });
}

/** `dbFile` has its links resolved. The result is null where the file is missing or damaged. */
export async function readLastReport(dbFile: string): Promise<BotReport | null> {
  try {
    const [line = ""] = (await readFile(`${dbFile}-status`, "utf8")).split("\n");
    const report = BOT_REPORT.parse(JSON.parse(line));
    // The next bot runs these programs, so nobody else may have written them, or have sent them in a copied folder.
    const { uid, mode } = await stat(`${dbFile}-status`);
    const isOurs = report.dbFile === dbFile && (!process.getuid || (uid === process.getuid() && !(mode & 0o022)));
    return isOurs ? report : { ...report, programs: {} };
  } catch {
    return null;
  }
}
