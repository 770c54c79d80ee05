import type { Standing } from "@slalom/sim";
import { printTable } from "./terminal";

export function printStandings(standings: readonly Standing[], us: string | null): void {
  printTable(
    [">place", "player", ">rank points", ""],
    standings.map(({ place, player, total }) => [place, player, `${total}`, player === us ? "← us" : ""]),
  );
}
