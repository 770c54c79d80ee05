"use client";

import { formatCount } from "@slalom/runtime";
import { parseGame, parsePoint } from "@slalom/sim";
import { useQuery } from "@tanstack/react-query";
import { usePathname } from "next/navigation";
import { useQueryState } from "nuqs";
import { type ReactNode, useMemo } from "react";
import { Select } from "~/components/controls";
import { Downloads } from "~/components/downloads";
import { InContest } from "~/components/in-contest";
import { Card, Columns, PageTitle, Stack } from "~/components/layout";
import { Link } from "~/components/link";
import { GameNote } from "~/components/note-editor";
import { Player } from "~/components/player";
import { RaceView } from "~/components/replay/race-view";
import type { Race, Racer } from "~/components/replay/replay";
import { Empty, Loaded } from "~/components/states";
import { SubmissionsTable } from "~/components/submissions-table";
import { Table } from "~/components/table";
import { type Contest, type StoredGame, type Submission, useTRPC, useTRPCClient } from "~/lib/api";
import { keepApart, US } from "~/lib/colours";
import { downloadJson } from "~/lib/download";
import { fly } from "~/lib/flight";
import { useLinks } from "~/lib/use-contest";
import { usePlayerStyles } from "~/lib/use-player-styles";
import { CeilingCard } from "./ceiling";
import { PlannerScores } from "./planner-scores";
import { Result } from "./result";

export function GamePage(): ReactNode {
  const gameId = Number(usePathname().split("/")[2]);
  return <InContest>{(contest) => <GameLoader contest={contest} gameId={gameId} />}</InContest>;
}

function GameLoader({ contest, gameId }: { contest: Contest; gameId: number }): ReactNode {
  const query = useQuery(useTRPC().games.byId.queryOptions({ contestId: contest.id, gameId }));
  return <Loaded query={query}>{(stored) => <Game key={gameId} {...{ contest, gameId, stored }} />}</Loaded>;
}

/** Our plan first, and then the rivals' by rank. */
function useRacers(
  { targets, plan, rivalPlans, results }: StoredGame,
  contest: Contest,
): { game: Race["game"]; racers: Racer[] } | undefined {
  const getStyle = usePlayerStyles(contest);
  const us = contest.player;
  return useMemo(() => {
    if (!targets) return undefined;
    const game = parseGame(targets);
    const rivals = results
      .flatMap(({ player }) => rivalPlans.filter((rival) => rival.player === player))
      .map(({ player, plan }) => ({ name: player, colour: getStyle(player).colour, flight: fly(game, plan) }));
    return { game, racers: plan ? [{ name: us ?? "us", colour: US, flight: fly(game, plan) }, ...rivals] : rivals };
  }, [targets, plan, rivalPlans, results, us, getStyle]);
}

function Game({ contest, gameId, stored }: { contest: Contest; gameId: number; stored: StoredGame }): ReactNode {
  const { results, submissions, ownOptional, previousId, nextId } = stored;
  const us = contest.player;
  const linkTo = useLinks();
  const [ghostName, setGhostName] = useQueryState("ghost");
  const client = useTRPCClient();
  const download = async ({ id: submissionId, sentTime }: Submission): Promise<void> =>
    downloadJson(
      `game-${gameId}-plan-at-${Math.round(sentTime)}-ms.json`,
      await client.games.submittedPlan.query({ contestId: contest.id, gameId, submissionId }),
    );
  const field = useRacers(stored, contest);
  const [main, ...others] = field?.racers ?? [];
  const rival = others.find(({ name }) => name === (ghostName ?? name));
  const ghost = main && rival && { ...rival, colour: keepApart(rival.colour, main.colour) };

  const ranking = (
    <Card title="Ranking" hint={formatCount(results.length, "player")}>
      {results.length === 0 ? (
        <Empty title="It has no result yet" />
      ) : (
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
      )}
    </Card>
  );
  const left = (
    <>
      {submissions.length > 0 && (
        <Card title="Our submissions">
          <SubmissionsTable submissions={submissions} onDownload={download} />
        </Card>
      )}
      {field && <Downloads name={`game-${gameId}`} {...field} />}
      <Card title="Team notes">
        <GameNote contest={contest} gameId={gameId} note={stored.note} />
      </Card>
    </>
  );
  const right = (
    <>
      <PlannerScores {...stored} />
      {ranking}
      {stored.targets && stored.isRevealed && <CeilingCard targets={stored.targets} score={stored.verdict?.score} />}
    </>
  );

  return (
    <>
      <PageTitle
        title={`Game ${gameId}`}
        hint={contest.name}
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
      <Result contest={contest} stored={stored} />
      {field && main ? (
        <RaceView
          {...{ main, ghost }}
          game={field.game}
          own={ownOptional ? parsePoint(ownOptional) : undefined}
          title={stored.plan ? "Replay" : "Replay of the best rival"}
          actions={
            others.length > 0 && (
              <Select
                label="Ghost"
                value={ghost?.name ?? ""}
                options={["", ...others.map(({ name }) => name)]}
                getLabel={(name) => name || "none"}
                onChange={setGhostName}
              />
            )
          }
          underReplay={left}
          underCharts={right}
        />
      ) : (
        <Columns>
          <Stack>{right}</Stack>
          <Stack>
            <Empty title="There is no plan to replay">
              {contest.source === "imported"
                ? "An imported table has results only."
                : "None has been stored for this game yet."}
            </Empty>
            {left}
          </Stack>
        </Columns>
      )}
    </>
  );
}
