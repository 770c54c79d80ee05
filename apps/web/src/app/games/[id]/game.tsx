"use client";

import { parseGame, parsePoint } from "@slalom/sim";
import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { useQueryState } from "nuqs";
import { type ReactNode, useMemo } from "react";
import { Select } from "~/components/controls";
import { Downloads } from "~/components/downloads";
import { InContest } from "~/components/in-contest";
import { Card, Columns, PageTitle, Stack } from "~/components/layout";
import { GameNote } from "~/components/note-editor";
import { Player } from "~/components/player";
import { LapTable } from "~/components/replay/lap-table";
import { type Race, type Racer, Replay } from "~/components/replay/replay";
import { ScoreByStep } from "~/components/replay/score-by-step";
import { Empty, Loaded } from "~/components/states";
import { SubmissionsTable } from "~/components/submissions-table";
import { Table } from "~/components/table";
import { type Contest, type Outputs, type Submission, useTRPC, useTRPCClient } from "~/lib/api";
import { RIVAL, US } from "~/lib/colours";
import { downloadJson } from "~/lib/download";
import { fly } from "~/lib/flight";
import { counted, ordinal } from "~/lib/format";
import { useLinks } from "~/lib/use-contest";
import { CeilingCard } from "./ceiling";
import { PlannerScores } from "./planner-scores";

type StoredGame = Outputs["games"]["byId"];

export function GamePage({ gameId }: { gameId: number }): ReactNode {
  return <InContest>{(contest) => <GameLoader contest={contest} gameId={gameId} />}</InContest>;
}

function GameLoader({ contest, gameId }: { contest: Contest; gameId: number }): ReactNode {
  const query = useQuery(useTRPC().games.byId.queryOptions({ contestId: contest.id, gameId }));
  return <Loaded query={query}>{(stored) => <Game key={gameId} {...{ contest, gameId, stored }} />}</Loaded>;
}

/** Our plan first, and then the rivals' by rank. */
function useRacers(
  { targets, plan, rivalPlans, results }: StoredGame,
  us: string | null,
): { game: Race["game"]; racers: Racer[] } | undefined {
  return useMemo(() => {
    if (!targets) return undefined;
    const game = parseGame(targets);
    const rivals = results.flatMap(({ player }) => rivalPlans.filter((rival) => rival.player === player));
    const racers = rivals.map((rival) => ({
      name: rival.player,
      colour: RIVAL,
      flight: fly(game, rival.plan),
    }));
    return { game, racers: plan ? [{ name: us ?? "us", colour: US, flight: fly(game, plan) }, ...racers] : racers };
  }, [targets, plan, rivalPlans, results, us]);
}

function Game({ contest, gameId, stored }: { contest: Contest; gameId: number; stored: StoredGame }): ReactNode {
  const { results, submissions, ownOptional, previousId, nextId } = stored;
  const [us, linkTo] = [contest.player, useLinks()];
  const [ghostName, setGhostName] = useQueryState("ghost");
  const client = useTRPCClient();
  const download = async ({ id: submissionId, sentTime }: Submission): Promise<void> =>
    downloadJson(
      `game-${gameId}-plan-at-${Math.round(sentTime)}-ms.json`,
      await client.games.submittedPlan.query({ contestId: contest.id, gameId, submissionId }),
    );
  const field = useRacers(stored, us);
  const [main, ...others] = field?.racers ?? [];
  const race = field &&
    main && { game: field.game, main, ghost: others.find(({ name }) => name === (ghostName ?? name)) };
  const ours = results.find(({ player }) => player === us);
  const outcome = ours
    ? `We scored ${ours.score}, and came ${ordinal(ours.rank)} of ${results.length}.`
    : us === null
      ? ""
      : "We missed it.";

  const ranking = (
    <Card title="Ranking" hint={counted(results.length, "player")}>
      {results.length === 0 ? (
        <Empty title="It has no result yet" />
      ) : (
        <Table
          label="Ranking table"
          isBounded
          rows={results}
          keyOf={({ player }) => player}
          toneOf={({ player }) => player === us && "us"}
          columns={[
            { header: "Rank", cell: ({ rank }) => rank },
            { header: "Player", isText: true, cell: ({ player }) => <Player name={player} us={us} /> },
            { header: "Score", cell: ({ score }) => score },
          ]}
        />
      )}
    </Card>
  );
  const notes = (
    <Card title="Team notes">
      <GameNote contest={contest} gameId={gameId} note={stored.note} />
    </Card>
  );

  return (
    <>
      <PageTitle
        title={`Game ${gameId}`}
        hint={`${contest.name}. ${stored.isRanked ? outcome : ""}`}
        actions={
          <>
            {stored.targets && (
              <Link className="button" href={linkTo("/playground", { game: gameId })}>
                Open in the playground
              </Link>
            )}
            {previousId !== null && (
              <Link className="button" href={linkTo(`/games/${previousId}`)}>
                ← Game {previousId}
              </Link>
            )}
            {nextId !== null && (
              <Link className="button" href={linkTo(`/games/${nextId}`)}>
                Game {nextId} →
              </Link>
            )}
          </>
        }
      />
      <Columns>
        <Stack>
          {race ? (
            <Card
              title={stored.plan ? "Replay" : "Replay of the best rival"}
              actions={
                others.length > 0 && (
                  <Select
                    label="Ghost"
                    value={race.ghost?.name ?? ""}
                    options={["", ...others.map(({ name }) => name)]}
                    nameOf={(name) => name || "none"}
                    onChange={setGhostName}
                  />
                )
              }
            >
              <Replay {...race} own={ownOptional ? parsePoint(ownOptional) : undefined} />
            </Card>
          ) : (
            <Empty title="There is no plan to replay">
              {contest.source === "imported"
                ? "An imported table has results only."
                : "None has been stored for this game yet."}
            </Empty>
          )}
          {contest.source !== "imported" && (
            <Card title="Our submissions">
              <SubmissionsTable submissions={submissions} onDownload={download} />
            </Card>
          )}
          {field && <Downloads name={`game-${gameId}`} {...field} />}
          {notes}
        </Stack>
        <Stack>
          {race && <ScoreByStep {...race} />}
          {race && <LapTable {...race} />}
          <PlannerScores {...stored} />
          {stored.targets && stored.isRevealed && <CeilingCard targets={stored.targets} score={ours?.score} />}
          {ranking}
        </Stack>
      </Columns>
    </>
  );
}
