"use client";

import { formatCount } from "@slalom/runtime";
import { parsePoint } from "@slalom/sim";
import { useMutation } from "@tanstack/react-query";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { InContest } from "~/components/in-contest";
import { Card, PageTitle } from "~/components/layout";
import { GameLink, Link } from "~/components/link";
import { NoteEditor } from "~/components/note-editor";
import { Player } from "~/components/player";
import { downloadPlan } from "~/components/replay/downloads";
import { explainGame } from "~/components/replay/explain-game";
import { RaceView } from "~/components/replay/race-view";
import { Opening, Sentence } from "~/components/replay/sentence";
import { Empty, Problem, Query } from "~/components/states";
import { SubmissionsTable } from "~/components/submissions-table";
import { Table } from "~/components/table";
import { type Contest, client, type StoredGame, type Submission, trpc } from "~/lib/api";
import { useLinks } from "~/lib/use-contest";
import { usePlayerStyles } from "~/lib/use-player-styles";
import { CeilingCard } from "./ceiling";
import { PlannerScores } from "./planner-scores";

type GameProps = StoredGame & { readonly contest: Contest; readonly gameId: number };

export function GamePage(): ReactNode {
  const gameId = Number(usePathname().split("/")[2]);
  return (
    <InContest>
      {(contest) => (
        <Query key={gameId} of={trpc.games.byId.queryOptions({ contestId: contest.id, gameId })}>
          {(game) => <Game {...game} contest={contest} gameId={gameId} />}
        </Query>
      )}
    </InContest>
  );
}

function Game(game: GameProps): ReactNode {
  const { contest, gameId, targets, plan, results, submissions, isRevealed, ownOptional, previousId, nextId } = game;
  const { id: contestId, player: us } = contest;
  const linkTo = useLinks();
  const getStyle = usePlayerStyles(contest);
  // Until the game has ended, we have a plan but no result.
  const players = [...(us === null ? [] : [{ player: us, plan }]), ...results.filter(({ player }) => player !== us)];
  const seed = submissions.find(({ isBest }) => isBest)?.seed ?? undefined;
  const download = useMutation({
    mutationFn: async ({ id: submissionId, sentTime }: Submission) =>
      downloadPlan(
        `game-${gameId}-plan-at-${Math.round(sentTime)}-ms`,
        await client.games.submittedPlan.query({ contestId, gameId, submissionId }),
      ),
  });
  const draftKey = `${contestId}-${contest.createdAt}-${gameId}`;
  const saveNote = (note: string): Promise<void> => client.games.saveNote.mutate({ contestId, gameId, note });
  const links = (
    <>
      {targets && (
        <Link className="button" href={linkTo("/playground", { game: gameId, seed: seed ?? 1 })}>
          Open in the playground
        </Link>
      )}
      {previousId !== null && <GameLink className="button" gameId={previousId}>{`← Game ${previousId}`}</GameLink>}
      {nextId !== null && <GameLink className="button" gameId={nextId}>{`Game ${nextId} →`}</GameLink>}
    </>
  );

  return (
    <>
      <PageTitle title={`Game ${gameId}`} hint={<bdi>{contest.name}</bdi>} actions={links} />
      <Outcome {...game} />
      <RaceView
        targets={targets}
        players={players.map((each) => ({ ...each, colour: getStyle(each.player).colour }))}
        file={{ name: `game-${gameId}`, game_id: gameId, seed }}
        own={ownOptional ? parsePoint(ownOptional) : undefined}
        hint={!isRevealed && "The game's optional targets are not stored, so they are left out."}
        instead={<Empty title="There is no plan to replay">The game's targets are not stored.</Empty>}
        underReplay={
          <>
            {submissions.length > 0 && (
              <Card title="Our submissions">
                <SubmissionsTable submissions={submissions} onDownload={download.mutate} />
                <Problem error={download.error} />
              </Card>
            )}
            <Card title="Team notes">
              <NoteEditor subject={`game ${gameId}`} draftKey={draftKey} note={game.note} onSave={saveNote} />
            </Card>
          </>
        }
      >
        <PlannerScores {...game} />
        {results.length > 0 && (
          <Card title="Ranking" hint={formatCount(results.length, "player")}>
            <Table
              label="Ranking table"
              rows={results}
              getTone={({ player }) => player === us && "us"}
              columns={[
                { header: "Rank", cell: ({ rank }) => rank },
                { header: "Player", isText: true, cell: ({ player }) => <Player name={player} us={us} /> },
                { header: "Score", cell: ({ score }) => score },
              ]}
            />
          </Card>
        )}
        {targets && isRevealed && (
          <CeilingCard targets={targets} score={results.find(({ player }) => player === us)?.score} />
        )}
      </RaceView>
    </>
  );
}

/** The result for us or, where we are nobody, for the winner. */
function Outcome({ contest: { player: us, source }, targets, results, missCause, isRanked }: GameProps): ReactNode {
  const ours = results.find(({ player }) => us === null || player === us);
  if (ours) {
    const others = results.filter((each) => each !== ours);
    const names = [ours, ...others].map(({ player }) => player);
    return (
      <Opening tone={us !== null && ours.rank === 1 && others[0]?.rank !== 1 ? "good" : "plain"}>
        <Sentence text={explainGame(targets, [ours, ...others], us !== null)} names={names} />
      </Opening>
    );
  }
  if (missCause === null && !isRanked) return <Opening>No result is stored for this game yet.</Opening>;
  if (missCause === null && us === null) return <Opening>Nobody has a result in this game.</Opening>;
  const unknown = source === "imported" ? "The imported file does not say why." : "The bot recorded no cause.";
  return <Opening tone="bad">We missed this game. {missCause ?? unknown}</Opening>;
}
