/** How a contest would have gone with a rematch's plans in place of ours, and all else as it was. */
import type { PlayedResult, RematchContest, StoredRun } from "@slalom/db";
import { formatCommand, formatCount } from "@slalom/runtime";
import { placeTotals, rankPoints } from "@slalom/sim";
import { omit } from "es-toolkit";
import { decideOutcome, type TrialScore } from "./comparison";
import { type Findings, MAX_LISTED, makeTable } from "./findings";

type Range<T = number> = readonly [T, T];

export interface RematchGame {
  readonly index: number;
  readonly name: string;
  readonly gameId: number;
  readonly score: number;
  /** The rank that is certain, and the one that it has if it wins each open tie. Null where it gave no plan. */
  readonly rank: number | null;
  readonly bestRank: number | null;
  /** Null where we missed the game. */
  readonly playedScore: number | null;
  readonly playedRank: number | null;
  /** The best rival. */
  readonly winner: string | null;
  readonly winnerScore: number | null;
  readonly change: "now won" | "may be won" | "now lost" | "may be lost" | "better" | "worse" | "same" | "unknown";
}

function formatRange([low, high]: Range<number | bigint | null>): string {
  return [...new Set([low, high])].map((end) => end?.toLocaleString("en-US") ?? "none").join(" to ");
}

/**
 * The best and the worst rank of a new plan. The results are in the contest's order, so each stored plan also settles the
 * ties with those before or after it. A full tie goes to the earlier submission, so it stays open, except with our own plan.
 */
function rankAgainst(trial: TrialScore, { rank, score, pointSteps, rivals }: PlayedResult): Range {
  const ownOutcome = score !== null && pointSteps ? decideOutcome({ a: trial, b: { score, pointSteps } }) : undefined;
  if (rank !== null && ownOutcome === 0) return [rank, rank];
  const outcomes = rivals.map((rival) => {
    const outcome = decideOutcome({ a: trial, b: { ...rival, pointSteps: rival.pointSteps ?? trial.pointSteps } });
    if (outcome !== 0 || rank === null || ownOutcome === undefined) return outcome;
    return ownOutcome > 0 ? Number(rival.rank > rank) : -Number(rival.rank < rank);
  });
  return [2 + outcomes.findLastIndex((outcome) => outcome < 0), 1 + [...outcomes, 1].indexOf(1)];
}

function nameChange(played: number, best: number, worst: number): RematchGame["change"] {
  if (played > 1 && best === 1) return worst === 1 ? "now won" : "may be won";
  if (played === 1 && worst > 1) return best > 1 ? "now lost" : "may be lost";
  if (worst < played || best > played) return worst < played ? "better" : "worse";
  return best === worst ? "same" : "unknown";
}

/** Our place and our gain in rank points, if each game had ended with that one of our ranks. */
function recount(
  { player: us, standings }: RematchContest,
  rows: readonly { played: PlayedResult; game: RematchGame }[],
  ending: "rank" | "bestRank" | "playedRank",
): { place: number | null; gain: bigint } {
  const totals = new Map(standings.map((each) => [each.player, { ...each, total: BigInt(each.total) }]));
  const before = totals.get(us)?.total ?? 0n;
  for (const { played, game } of rows) {
    const rank = game[ending];
    if (rank === played.rank) continue;
    const earn = (each: number | null): bigint => (each === null ? 0n : rankPoints(each, played.gameId));
    const move = (player: string, from: number | null, to: number | null): void => {
      const old = totals.get(player) ?? { player, total: 0n, lastGameId: 0, lastRank: 0 };
      const last = to !== null && played.gameId >= old.lastGameId && { lastGameId: played.gameId, lastRank: to };
      if (from !== to) totals.set(player, { ...old, ...last, total: old.total + earn(to) - earn(from) });
    };
    move(us, played.rank, rank);
    for (const [i, rival] of played.rivals.entries()) {
      const shift = Number(i + 1 >= (rank ?? Infinity)) - Number(rival.rank > (played.rank ?? Infinity));
      move(rival.player, rival.rank, rival.rank + shift);
    }
  }
  const ours = placeTotals(totals.values()).find(({ player }) => player === us);
  return { place: ours?.place ?? null, gain: (ours?.total ?? 0n) - before };
}

export function summariseRematch(run: StoredRun): Findings & { readonly games: readonly RematchGame[] } {
  const contest = run.contest as RematchContest;
  const rows = run.games.flatMap(({ index, name, played, trials: [trial] }) => {
    if (!trial || !played) return [];
    const [bestRank, rank] = trial.fault && trial.score === 0 ? [null, null] : rankAgainst(trial, played);
    const { gameId, score: playedScore, rank: playedRank } = played;
    const { player: winner = null, score: winnerScore = null } = played.rivals[0] ?? {};
    const change = nameChange(playedRank ?? Infinity, bestRank ?? Infinity, rank ?? Infinity);
    const result = { score: trial.score, rank, bestRank, playedScore, playedRank };
    return [{ played, game: { index, name, gameId, ...result, winner, winnerScore, change } }];
  });
  const games = rows.map(({ game }) => game);
  const count = (...changes: string[]): number => games.filter(({ change }) => changes.includes(change)).length;
  const turnedIntoWins = [count("now won"), count("now won", "may be won")] as const;
  const turnedIntoLosses = [count("now lost"), count("now lost", "may be lost")] as const;
  const [worst, best] = [recount(contest, rows, "rank"), recount(contest, rows, "bestRank")];
  const place = [best.place, worst.place] as const;
  const playedPlace = recount(contest, rows, "playedRank").place;
  const numOpen = games.filter(({ rank, bestRank }) => rank !== bestRank).length;
  const headline = `${formatRange(turnedIntoWins)} turned into wins and ${formatRange(turnedIntoLosses)} into losses`;
  const verdict = [
    `Of ${formatCount(games.length, "game")}, ${headline}.`,
    `Rank points gained: ${formatRange([worst.gain, best.gain])}.`,
    `Our place in contest ${contest.id} would be ${formatRange(place)}. It is ${playedPlace ?? "none"} as played.`,
    run.settings.lost === true && "Only lost games were played again, so this assumes that the won games stay won.",
    numOpen > 0 &&
      `In ${formatCount(numOpen, "game")}, a rival has the same score, and its plan is not stored or ties in full. \`${formatCommand(`fetch --contest ${contest.id}`)}\` gets missing plans for the next rematch.`,
  ].filter((sentence) => sentence !== false);
  const isLong = games.length > MAX_LISTED;
  const listed = games.filter(({ change }) => !isLong || change !== "same").slice(-MAX_LISTED);
  const cells = listed.map((game) => ({
    game: game.name,
    ">played score": game.playedScore,
    ">played rank": game.playedRank ?? "missed",
    ">score": game.score,
    ">rank": formatRange([game.bestRank, game.rank]),
    ">best rival's score": game.winnerScore,
    change: game.change,
  }));
  const rankPointsGained = [`${worst.gain}`, `${best.gain}`];
  return {
    games,
    headline,
    verdict,
    tables: [],
    gameList: makeTable(isLong ? "The latest games whose rank changes" : "The games", cells),
    namedGame: games.findLast(({ rank }) => rank !== 1)?.name,
    details: {
      contest: omit(contest, ["standings"]),
      games,
      turnedIntoWins,
      turnedIntoLosses,
      rankPointsGained,
      playedPlace,
      place,
    },
  };
}
