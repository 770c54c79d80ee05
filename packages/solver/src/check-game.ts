import { GAME } from "@slalom/protocol";
import { InputError } from "@slalom/runtime";
import type { Game } from "@slalom/sim";

/** The kernel has fixed buffers and no bounds checks, so nothing outside its limits may reach it. */
export function checkGame(game: Game): void {
  const { error } = GAME.safeParse(game);
  if (error) throw new InputError(error.issues[0]?.message);
}
