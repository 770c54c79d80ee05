/** The one writer of games, for programs, files and downloads. It imports nothing of Node, so that pages can use it. */
import { PLAN_LENGTH, TIMELINE, type WireGame } from "@slalom/sim";

export const GAME_FORMATS = ["json", "text"] as const;

/** The rest of the server's `state` response, at the moment of the reveal. */
export const AT_REVEAL = {
  game_id: 1,
  optional_time: 0,
  plan_time: TIMELINE.deadline - TIMELINE.reveal,
  can_submit_optional: false,
  is_set_optional: true,
};

/** What an experiment knows of a game. Programs ignore these fields. */
type Labels = { name: string; family: string; par: number | null; seed: number };

/** JSON is a whole `state` response on one line. The organisers' plain text has no room for `fields`. */
export function writeGame(
  { checkpoint_size, required, optional }: WireGame,
  format: (typeof GAME_FORMATS)[number],
  fields: Partial<typeof AT_REVEAL & Labels> = {},
): string {
  if (format === "json")
    return `${JSON.stringify({ ...AT_REVEAL, ...fields, checkpoint_size, required, optional, plan_length: PLAN_LENGTH })}\n`;
  const points = [...required, ...optional].map(({ x, y }) => `${x} ${y}\n`);
  return `${checkpoint_size} ${required.length} ${optional.length} ${PLAN_LENGTH}\n${points.join("")}`;
}
