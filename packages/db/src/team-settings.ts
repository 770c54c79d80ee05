import type { DbClient } from "./database";
import type { TeamSettings as Row } from "./generated/client";

const ONLY_ROW = 1;

/** What the team has asked of the bot on the dashboard. Null leaves a choice as the bot was started. */
export type TeamSettings = Omit<Row, "id">;

export async function getTeamSettings(db: DbClient): Promise<TeamSettings> {
  const settings = await db.teamSettings.findUnique({ where: { id: ONLY_ROW }, omit: { id: true } });
  return settings ?? { isPaused: false, planner: null, policy: null };
}

export async function saveTeamSettings(db: DbClient, change: Partial<TeamSettings>): Promise<void> {
  await db.teamSettings.upsert({ where: { id: ONLY_ROW }, create: { id: ONLY_ROW, ...change }, update: change });
}
