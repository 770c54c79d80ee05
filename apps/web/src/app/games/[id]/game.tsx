"use client";

import { formatCount } from "@slalom/runtime";
import { parseGame, parsePoint } from "@slalom/sim";
import { useMutation, useQuery } from "@tanstack/react-query";
import { usePathname } from "next/navigation";
import { type ReactNode, useMemo } from "react";
import { InContest } from "~/components/in-contest";
import { Card, PageTitle } from "~/components/layout";
import { Link } from "~/components/link";
import { GameNote } from "~/components/note-editor";
import { Player } from "~/components/player";
import { Downloads, downloadPlan } from "~/components/replay/downloads";
import { RaceView } from "~/components/replay/race-view";
import { Opening, Result } from "~/components/replay/result";
import { Empty, Loaded, Problem } from "~/components/states";
import { SubmissionsTable } from "~/components/submissions-table";
import { Table } from "~/components/table";
import { type Contest, type StoredGame, type Submission, useTRPC, useTRPCClient } from "~/lib/api";
import { fly } from "~/lib/flight";
import { useLinks } from "~/lib/use-contest";
import { usePlayerStyles } from "~/lib/use-player-styles";
import { CeilingCard } from "./ceiling";
import { PlannerScores } from "./planner-scores";

interface GameProps {
  readonly contest: Contest;
  readonly gameId: number;
  readonly stored: StoredGame;
}

export function GamePage(): ReactNode {
  const gameId = Number(usePathname().split("/")[2]);
  return <InContest>{(contest) => <GameLoader contest={contest} gameId={gameId} />}</InContest>;
}

function GameLoader({ contest, gameId }: Omit<GameProps, "stored">): ReactNode {
  const query = useQuery(useTRPC().games.byId.queryOptions({ contestId: contest.id, gameId }));
  return <Loaded query={query}>{(stored) => <Game key={gameId} {...{ contest, gameId, stored }} />}</Loaded>;
}

function Game(props: GameProps): ReactNode {
  const { contest, gameId, stored } = props;
  const { targets, plan, rivalPlans, results, isRevealed, ownOptional, previousId, nextId } = stored;
  const us = contest.player;
  const linkTo = useLinks();
  const getStyle = usePlayerStyles(contest);
  const game = useMemo(() => (targets ? parseGame(targets) : undefined), [targets]);
  const racers = useMemo(() => {
    const rivals = results.flatMap(({ player }) =>
      rivalPlans.filter((rival) => rival.player === player && player !== us),
    );
    const plans = plan && us !== null ? [{ player: us, plan }, ...rivals] : rivals;
    return game
      ? plans.map((each) => ({ name: each.player, colour: getStyle(each.player).colour, flight: fly(game, each.plan) }))
      : [];
  }, [game, plan, rivalPlans, results, us, getStyle]);
  const seed = stored.submissions.find(({ isBest }) => isBest)?.seed ?? undefined;
  const links = [
    targets && { text: "Open in the playground", href: linkTo("/playground", { game: gameId, seed: seed ?? 1 }) },
    previousId !== null && { text: `← Game ${previousId}`, href: linkTo(`/games/${previousId}`) },
    nextId !== null && { text: `Game ${nextId} →`, href: linkTo(`/games/${nextId}`) },
  ];

  return (
    <>
      <PageTitle
        title={`Game ${gameId}`}
        hint={contest.name}
        actions={links.map(
          (link) =>
            link && (
              <Link key={link.text} className="button" href={link.href}>
                {link.text}
              </Link>
            ),
        )}
      />
      <Outcome {...props} />
      <RaceView
        {...{ game, racers }}
        own={ownOptional ? parsePoint(ownOptional) : undefined}
        hint={!isRevealed && "The game's optional targets are not stored, so they are left out."}
        instead={<Empty title="There is no plan to replay">The game's targets are not stored.</Empty>}
        underReplay={
          <>
            {stored.submissions.length > 0 && <Submissions {...props} />}
            {targets && (
              <Downloads name={`game-${gameId}`} fields={{ game_id: gameId, seed }} {...{ targets, racers }} />
            )}
            <Card title="Team notes">
              <GameNote contest={contest} gameId={gameId} note={stored.note} />
            </Card>
          </>
        }
        underCharts={
          <>
            <PlannerScores {...stored} />
            {results.length > 0 && <Ranking {...props} />}
            {targets && isRevealed && (
              <CeilingCard targets={targets} score={results.find(({ player }) => player === us)?.score} />
            )}
          </>
        }
      />
    </>
  );
}

function Outcome({ contest: { player, source }, stored: { verdict, missCause, isRanked } }: GameProps): ReactNode {
  if (verdict) {
    const isUs = verdict.player === player;
    return (
      <Opening tone={isUs && verdict.rank === 1 ? "good" : "plain"}>
        <Result {...{ verdict, isUs }} />
      </Opening>
    );
  }
  if (missCause === null && !(isRanked && player !== null))
    return (
      <Opening>{isRanked ? "Nobody has a result in this game." : "No result is stored for this game yet."}</Opening>
    );
  const unknown = source === "imported" ? "The imported file does not say why." : "The bot recorded no cause.";
  return <Opening tone="bad">We missed this game. {missCause ?? unknown}</Opening>;
}

function Submissions({ contest, gameId, stored }: GameProps): ReactNode {
  const client = useTRPCClient();
  const download = useMutation({
    mutationFn: async ({ id: submissionId, sentTime }: Submission) =>
      downloadPlan(
        `game-${gameId}-plan-at-${Math.round(sentTime)}-ms`,
        await client.games.submittedPlan.query({ contestId: contest.id, gameId, submissionId }),
      ),
  });
  return (
    <Card title="Our submissions">
      <SubmissionsTable submissions={stored.submissions} onDownload={download.mutate} />
      <Problem error={download.error} />
    </Card>
  );
}

function Ranking({ contest: { player: us }, stored: { results } }: GameProps): ReactNode {
  return (
    <Card title="Ranking" hint={formatCount(results.length, "player")}>
      <Table
        label="Ranking table"
        isBounded
        rows={results}
        getKey={({ player }) => player}
        getTone={({ player }) => player === us && "us"}
        columns={[
          { header: "Rank", cell: ({ rank }) => rank },
          { header: "Player", isText: true, cell: ({ player }) => <Player name={player} us={us} /> },
          { header: "Score", cell: ({ score }) => score },
        ]}
      />
    </Card>
  );
}
