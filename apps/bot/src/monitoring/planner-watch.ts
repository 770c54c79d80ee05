/** Reports chosen planners that fail or whose scores collapse, each time with the command that helps. */
import type { BotReport } from "@slalom/db";
import { formatCommand, quoteForShell } from "@slalom/runtime";
import type { PlayListener } from "../contracts";
import type { ProblemLog } from "./log";
import { estimateEase, findCollapse, WINDOW_GAMES } from "./score-watch";

/** A program can print something else in every game, and must not send an alert for each. */
const MAX_CAUSES = 3;

export function watchPlanners(
  log: ProblemLog,
  contest: Pick<BotReport, "contestId" | "scores">,
  dbFile: string,
): Pick<PlayListener, "plannersJudged" | "plannersScored"> {
  /** The causes that have been sent in alerts since the planners began to fail, without their numbers. */
  const causes = new Set<string>();
  const dbFlag = dbFile && ` --db ${quoteForShell(dbFile)}`;
  return {
    plannersJudged({ planners, programs }, failure, gameId) {
      const game = gameId ? `game ${gameId}` : "a test game";
      if (failure === null) {
        causes.clear();
        return log.endProblem("planner-failing", `a chosen planner scored in ${game}`);
      }
      const isStored = gameId !== undefined && contest.contestId !== null;
      const source = isStored ? `export game --game ${gameId} --contest ${contest.contestId}${dbFlag}` : "generate";
      const solve = `solve - ${planners.map((name) => `--planner ${quoteForShell(name)}`).join(" ")}`;
      const folder = planners.flatMap((name) => programs[name] ?? [])[0] ?? process.cwd();
      const remedy = `run \`${formatCommand(source)} | ${formatCommand(solve)}\` in ${folder}`;
      const detail = gameId ? `in ${game}, ${failure}` : failure;
      log.beginProblem("planner-failing", { detail, remedy });
      // A later game may show the real cause, where the first one only showed that the planner was late.
      const kind = failure.replace(/^in a test game, |\d+/g, "");
      if (causes.has(kind) || causes.size === MAX_CAUSES) return;
      if (causes.add(kind).size > 1) log.alert(`The chosen planners still fail: ${detail}`);
    },

    plannersScored(game, results) {
      const planners = results.map(({ planner }) => planner);
      const version = results.map((result) => `${result.planner} (version ${result.version})`).join(" + ");
      const score = Math.max(...results.map(({ best }) => best?.score ?? 0));
      contest.scores = [...contest.scores, { planners, version, score, ease: estimateEase(game) }].slice(-WINDOW_GAMES);
      const collapse = findCollapse(contest.scores);
      if (collapse === null)
        log.endProblem("low-scores", `the scores are level with those of the last ${WINDOW_GAMES} games`);
      if (!collapse) return;
      const { before, share } = collapse;
      const detail = `${version} scores about ${Math.round(100 * share)}% of what ${before.version} did on games as hard`;
      const use = formatCommand(`use ${before.planners.map(quoteForShell).join(" ")}${dbFlag}`);
      const remedy = `${before.planners}` === `${planners}` ? "go back to the earlier code" : `run \`${use}\``;
      log.beginProblem("low-scores", { detail, remedy });
    },
  };
}
