/** Notices when a change of the planners makes the scores collapse, allowing for each game's difficulty. */
import type { BotReport } from "@slalom/db";
import type { Game, Point } from "@slalom/sim";

type Scores = BotReport["scores"];

/** A drop is forgotten once the games before it have left this window, since the team then evidently meant it. */
export const WINDOW_GAMES = 30;
const LEAST_GAMES = 2;
/** The median of this many games counts, so that one bad game is no collapse. */
const RECENT_GAMES = 3;
/** Two good games can differ by a fifth after the allowance for difficulty. */
const COLLAPSE_SHARE = 0.65;

/** From rest to rest under constant thrust, a leg takes a time proportional to the root of its length. */
const timeLeg = (a: Point, b: Point): number => Math.sqrt(Math.hypot(a.x - b.x, a.y - b.y));

/**
 * Targets for each unit of time, on a lap to which the optional targets are added by cheapest insertion for as long as
 * that pays. On the built-in games, par is proportional to this within 12%.
 */
export function estimateEase({ required, optional }: Game): number {
  const lap = [...required];
  const listLegs = (): [Point, Point][] => lap.map((from, i) => [from, lap[(i + 1) % lap.length] ?? from]);
  const computeRate = (): number => lap.length / listLegs().reduce((sum, [from, to]) => sum + timeLeg(from, to), 0);
  let best = computeRate();
  for (const target of optional) {
    const detours = listLegs().map(([from, to]) => timeLeg(from, target) + timeLeg(target, to) - timeLeg(from, to));
    lap.splice(detours.indexOf(Math.min(...detours)) + 1, 0, target);
    best = Math.max(best, computeRate());
  }
  return best;
}

/** The level of some games: their median score for a game of unit ease. Of two middle values it takes the higher. */
function findLevel(games: Scores): number {
  return games.map(({ score, ease }) => score / ease).sort((a, b) => a - b)[games.length >> 1] ?? 0;
}

/**
 * Compares the latest version of the planners with the best earlier one. Returns the share of that one's level and its
 * last game if the scores have collapsed, null if they have not, and undefined if it is too soon to say.
 */
export function findCollapse(scores: Scores): { share: number; before: Scores[number] } | null | undefined {
  const latest = scores.at(-1)?.version;
  const since = scores.slice(scores.findLastIndex(({ version }) => version !== latest) + 1);
  if (since.length < LEAST_GAMES) return undefined;
  const level = findLevel(since.slice(-RECENT_GAMES));
  const [worst] = scores
    .filter(({ version }) => version !== latest)
    .map((before) => ({ before, share: level / findLevel(scores.filter(({ version }) => version === before.version)) }))
    .sort((a, b) => a.share - b.share);
  return worst && worst.share < COLLAPSE_SHARE ? worst : null;
}
