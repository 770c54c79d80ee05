/** What a rematch copies from its contest: how each chosen game ended, and the standings. */
import { type Database, findCountedPlan, getStandings, type NewRun, type RunGame, resolveContest } from "@slalom/db";
import { InputError } from "@slalom/runtime";
import { listPointSteps, parseGame } from "@slalom/sim";
import { scorePlan } from "@slalom/solver";
import { type GameSource, readContestGames } from "./choose-games";

export async function readRematch(db: Database, source: GameSource): Promise<Pick<NewRun, "contest" | "games">> {
  const { id, name, player: us } = await resolveContest(db, source.contest);
  if (us === null) throw new InputError(`contest ${id} does not say which player is ours, which a rematch needs`);
  const games: RunGame[] = [];
  for await (const [game, stored] of readContestGames(db, { ...source, contest: `${id}` }, true)) {
    const results = stored.results.map(({ player, rank, score }) => {
      const plan = findCountedPlan(stored, player, us)?.map(Number);
      const steps = plan ? listPointSteps(scorePlan(parseGame(game.targets), plan).scores) : [];
      // A stored plan can settle a tie only if it gives the score of its result.
      return { player, rank, score, pointSteps: steps.length === score ? steps : undefined };
    });
    const { rank = null, score = null, pointSteps } = results.find(({ player }) => player === us) ?? {};
    const rivals = results.filter(({ player }) => player !== us);
    games.push({ ...game, played: { gameId: stored.id, rank, score, pointSteps, rivals } });
  }
  const standings = (await getStandings(db, id)).standings.map((each) => ({ ...each, total: `${each.total}` }));
  return { games, contest: { id, name, player: us, standings } };
}
