/** The bot's health, as `slalom status`, the dashboard, alerts and monitors see it. It needs no database. */
import { formatCommand, quoteForShell } from "@slalom/runtime";
import { askBot } from "./bot-control";
import { isBotRunning } from "./bot-lock";
import { ADVICE, type BotReport, PROBLEMS, type ProblemCode, readLastReport } from "./bot-report";
import { resolveLinks } from "./database-files";

export type BotState = "not-started" | "stopped" | "not-running" | "silent" | ProblemCode | "paused" | "healthy";

export interface BotHealth {
  readonly state: BotState;
  /** The cause or, for a healthy bot, what it is doing. */
  readonly detail: string;
  /** What the team can do about it, with commands in backticks. Null for a healthy bot. */
  readonly advice: string | null;
}

export type BotStatus = Awaited<ReturnType<typeof readBotStatus>>;

/** Over three reports. */
const SILENCE_MS = 7000;
/** The results of earlier games say nothing about a bot that the team has paused since. */
const ABOUT_RESULTS: readonly ProblemCode[] = ["planner-failing", "missing-games", "low-scores"];

function describeRestart({ restart, choice, server }: BotReport): string {
  if (!restart) return "Start the bot again as you did before.";
  const args = [...restart.args];
  // A flag would replace what the team has chosen since, so the command leaves such a flag out.
  if (`${restart.planners}` === `${choice.planners}`)
    args.push(...choice.planners.flatMap((name) => ["--planner", name]));
  if (restart.policy === choice.policy) args.push("--policy", choice.policy);
  const command = formatCommand(args.map(quoteForShell).join(" "));
  // The command names the server, so that in a shell which lacks the settings it cannot start a practice contest.
  const steps = restart.hasOwnArena
    ? `run \`${command}\` in ${restart.folder}, which begins a new practice contest`
    : `run \`GAME_SERVER=${quoteForShell(server)} ${command}\` in ${restart.folder}`;
  return `To start the bot again, ${restart.needsToken ? "set TOKEN and " : ""}${steps}.`;
}

/** The one judge of health. */
export function judgeHealth(report: BotReport | null, isRunning: boolean, now: number): BotHealth {
  if (!report && isRunning)
    return { state: "silent", detail: "its process is there, but gives no report", advice: "Read the bot's log." };
  if (!report) {
    const advice = `Start the bot with \`${formatCommand("start")}\`, and the same --db if you gave one.`;
    return { state: "not-started", detail: "no bot has reported on this database", advice };
  }
  const { at, pid, stopReason, problems, choice } = report;
  const advice = describeRestart(report);
  if (stopReason !== null) return { state: "stopped", detail: stopReason, advice };
  if (!isRunning) return { state: "not-running", detail: "it was killed or crashed, or its machine went down", advice };
  if (now - at > SILENCE_MS) {
    const check = `Check the bot's log and its disk. If the log shows no new games, end process ${pid}.`;
    return { state: "silent", detail: "its process is there, but does not respond", advice: `${check} ${advice}` };
  }
  for (const code of PROBLEMS) {
    if (problems[code] && !(choice.isPaused && ABOUT_RESULTS.includes(code)))
      return { state: code, detail: problems[code].detail, advice: ADVICE[code](problems[code].remedy) };
  }
  if (!choice.isPaused) return { state: "healthy", detail: report.activity, advice: null };
  const detail = "the team paused the bot, and it misses every game until you resume it";
  return { state: "paused", detail, advice: "Resume the bot on the dashboard's Bot page." };
}

/** What `status --json` and `/api/health` give. */
export async function readBotStatus(dbFile: string) {
  const answer = await askBot(dbFile);
  const report = answer.report ?? (await readLastReport(resolveLinks(dbFile)));
  // The socket of a bot in another container is out of reach, but its lock on the shared folder shows.
  const isRunning = answer.isListening || isBotRunning(dbFile);
  const health = judgeHealth(report, isRunning, Date.now());
  const isHealthy = health.state === "healthy";
  const isOver = Date.now() > (report?.endsAt ?? 0);
  const isAway = !isRunning || ["stopped", "server-failing", "paused"].includes(health.state);
  const live = isRunning ? report : null;
  return {
    isHealthy,
    ...health,
    isRunning,
    /** Whether the bot needs help now. One that is gone needs none once its contest is over. */
    isAtStake: !isHealthy && !(isAway && isOver),
    isPractice: report?.isPractice ?? false,
    server: report?.server ?? null,
    role: report?.role ?? null,
    ...(report?.choice ?? { planners: [], policy: null, isPaused: false }),
    version: report?.version ?? null,
    heardAt: report?.at ?? null,
    contestId: report?.contestId ?? null,
    lastGame: report?.lastGame ?? null,
    pid: live?.pid ?? null,
    backlog: live?.backlog ?? 0,
    latency: live?.latency ?? null,
    /** The programs that a browser may choose. */
    programs: Object.keys(live?.programs ?? {}),
    builtIn: live?.builtIn ?? [],
    policies: live?.policies ?? [],
  };
}
