import { PRACTICE_TOKEN } from "@slalom/runtime/secrets";

/** The one user of an arena that has no users file. Its token is no secret. */
export const PRACTICE_USER = { id: "slalom", token: PRACTICE_TOKEN } as const;

export const PRACTICE_PLAYERS: ReadonlyMap<string, string> = new Map([[PRACTICE_USER.token, PRACTICE_USER.id]]);
