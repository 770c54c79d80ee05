import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatGame } from "@slalom/sim";
import { plansFor } from "./counting-solver";
import { SUITES } from "./games";
import { scratch } from "./scratch";

/**
 * A cheap program with two parameters, and a file of games for it. The games differ only in a target that the program's
 * plan ignores. The plan loses 30 steps for each unit between DEPTH and 6, and 60 more unless MODE is `b`. With the MODE
 * `crash`, the program crashes. Each call is noted in `journal`.
 */
export function makeTunableProgram(numGames = 12) {
  const folder = scratch("program");
  mkdirSync(folder);
  const [script, planFile, journal, games] = ["mine.sh", "plan", "journal", "games.json"].map((name) =>
    join(folder, name),
  );
  const game = { ...SUITES.standard[0].game, optional: [] };
  const [{ plan }] = plansFor(game, "stop-and-go");
  writeFileSync(planFile, `${plan.join("\n")}\n`);
  writeFileSync(
    script,
    `echo "$1 $2 $SLALOM_SEED" >> ${journal}
    [ "$2" = crash ] && { echo "no such mode" >&2; exit 3; }
    lost=$(( ($1 > 6 ? $1 - 6 : 6 - $1) * 30 ))
    [ "$2" = b ] || lost=$((lost + 60))
    exec awk -v kept=$((300 - lost)) '{ print (NR > kept ? 0 : $0) }' ${planFile}`,
  );
  const states = Array.from({ length: numGames }, (_, i) =>
    formatGame({ ...game, optional: [{ x: 9.9, y: -9 + i / 100 }] }),
  );
  writeFileSync(games, JSON.stringify(states));
  return { planner: `cmd:sh ${script} {depth} {mode}`, games, journal };
}
