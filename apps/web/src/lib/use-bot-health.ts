import type { BotState } from "@slalom/db";
import { formatCommand } from "@slalom/runtime";
import useLocalStorageState, { type LocalStorageState } from "use-local-storage-state";
import type { Contest } from "./api";
import { hasEnded } from "./contest-end";
import { ago } from "./format";
import { usePulse } from "./pulse";
import { useContestId, useContests } from "./use-contest";
import { useNow } from "./use-now";

export interface BotSummary {
  readonly label: string;
  readonly tone: "plain" | "good" | "warn" | "bad";
  readonly detail: string;
  readonly advice?: string | null;
  /** The headline of the alarm, while games are at stake. */
  readonly alarm?: string;
  /** The bot's contest, if the page shows a different one. */
  readonly otherContest?: Contest;
}

const STATES: Readonly<Record<BotState, Pick<BotSummary, "label" | "tone" | "alarm">>> = {
  "not-started": { label: "Not started", tone: "plain" },
  stopped: { label: "Stopped", tone: "plain", alarm: "The bot has stopped" },
  "not-running": { label: "Not running", tone: "bad", alarm: "The bot is not running" },
  silent: { label: "Silent", tone: "bad", alarm: "The bot does not respond" },
  "cannot-write": { label: "Cannot write", tone: "bad", alarm: "The bot cannot store its results" },
  "not-recording": { label: "Not recording", tone: "bad", alarm: "The bot is not storing its results" },
  "damaged-database": { label: "Damaged database", tone: "bad", alarm: "The database is damaged" },
  "server-failing": { label: "Server failing", tone: "bad", alarm: "The game server is failing" },
  "planner-failing": { label: "Planner failing", tone: "bad", alarm: "Our planner is failing" },
  "missing-games": { label: "Missing games", tone: "bad", alarm: "The bot is missing games" },
  paused: { label: "Paused", tone: "warn", alarm: "The bot is paused" },
  healthy: { label: "Healthy", tone: "good" },
};

const UNKNOWN: BotSummary = {
  label: "Unknown",
  tone: "warn",
  alarm: "This page has lost the dashboard's server",
  detail: "the figures may be stale, and the bot's health is not known",
  advice: `The page reconnects by itself. To check the bot, run \`${formatCommand("status")}\` on its machine.`,
};

const LOGGED_OUT: BotSummary = {
  ...UNKNOWN,
  alarm: "Your login has ended",
  advice: "Log in again.",
};

/** Whether this browser announces changes of the bot's health. */
export function useWantsNotifications(): LocalStorageState<boolean | undefined> {
  return useLocalStorageState<boolean>("slalom-notifications");
}

export function useBotHealth(): BotSummary {
  const { status: data, connection } = usePulse();
  const contests = useContests().data;
  const shownId = useContestId();
  const now = useNow(1000);
  if (connection !== "live") return connection === "lost" ? UNKNOWN : LOGGED_OUT;
  const { state, advice, heardAt, contestId } = data;

  // A bot that is gone raises no alarm once its contest is over, by the stored games or by the clock.
  const played = contests?.find(({ id }) => id === contestId);
  const isGone = state === "stopped" || state === "not-running";
  const isOver = hasEnded(played, isGone && heardAt !== null ? now - heardAt : 0);
  const isAtStake = !(isOver && (isGone || state === "server-failing"));
  const lastHeard = heardAt !== null && (isGone || state === "silent") ? `; last heard ${ago(now - heardAt)}` : "";
  const { label, tone, alarm } = STATES[state];
  const otherContest = played?.id === shownId ? undefined : played;
  const summary = { label, tone, advice, otherContest, detail: data.detail + lastHeard };
  return alarm && isAtStake ? { ...summary, alarm, tone: "bad" } : summary;
}
