import type { BotState } from "@slalom/db/bot-status";
import { formatCommand } from "@slalom/runtime";
import { usePulse } from "./pulse";

/** The bot's status in a page's words. The server has judged it. */
export interface BotSummary {
  /** The state as `slalom status` names it, or "unknown" while the page cannot ask. */
  readonly label: string;
  readonly tone: "plain" | "good" | "bad";
  readonly detail: string;
  readonly advice: string | null;
  /** The headline of the alarm, while games are at stake. */
  readonly alarm: string | null;
}

const HEADLINES: Readonly<Record<Exclude<BotState, "healthy">, string>> = {
  "not-started": "The bot has not been started",
  stopped: "The bot has stopped",
  "not-running": "The bot is not running",
  silent: "The bot does not respond",
  "cannot-write": "The bot cannot store its results",
  "not-recording": "The bot is not storing its results",
  "damaged-database": "The database is damaged",
  "server-failing": "The game server is failing",
  "planner-failing": "Our planner is failing",
  "missing-games": "The bot is missing games",
  "low-scores": "Our scores have collapsed",
  paused: "The bot is paused",
};

export function useBotHealth(): BotSummary {
  const { status, connection } = usePulse();
  if (connection !== "live") {
    const isLost = connection === "lost";
    return {
      label: "unknown",
      tone: "bad",
      alarm: isLost ? "This page has lost the dashboard's server" : "Your login has ended",
      detail: "the figures may be stale, and the bot's health is not known",
      advice: isLost
        ? `The page reconnects by itself. To check the bot, run \`${formatCommand("status")}\` on its machine.`
        : null,
    };
  }
  const { state, detail, advice, isAtStake } = status;
  const alarm = isAtStake && state !== "healthy" ? HEADLINES[state] : null;
  const tone = alarm ? "bad" : state === "healthy" ? "good" : "plain";
  return { label: state.replace("-", " "), tone, detail, advice, alarm };
}
