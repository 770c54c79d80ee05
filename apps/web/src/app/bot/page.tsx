"use client";

import { PLANNER_NAMES, POLICY_NAMES } from "@slalom/solver/names";
import { useMutation, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Notice, WithCommands } from "~/components/badge";
import { Button, Select } from "~/components/controls";
import { InContest } from "~/components/in-contest";
import { Card, Columns, PageTitle, Row, Stack, Stat, Stats } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { TeamOnly } from "~/components/team-only";
import { Time } from "~/components/time";
import { type Outputs, useTRPC } from "~/lib/api";
import { ago, NONE } from "~/lib/format";
import { POLL_MS } from "~/lib/pulse";
import { useBotHealth } from "~/lib/use-bot-health";
import { useNow } from "~/lib/use-now";
import { Notes } from "./notes";
import { Notifications } from "./notifications";

type Status = Outputs["live"]["bot"];

export default function BotPage(): ReactNode {
  const query = useQuery(useTRPC().live.bot.queryOptions(undefined, { refetchInterval: POLL_MS }));
  return (
    <>
      <PageTitle title="Bot" hint="It runs apart from the dashboard, so either can stop without the other." />
      <Loaded query={query}>
        {(status) => (
          <>
            <Vitals {...status} />
            <Columns>
              <Stack>
                <Settings {...status} />
                <Notifications />
                <InContest isFollowing>{(contest) => <Notes contest={contest} />}</InContest>
              </Stack>
              <Incidents {...status} />
            </Columns>
          </>
        )}
      </Loaded>
    </>
  );
}

function Vitals({ heartbeat }: Status): ReactNode {
  const now = useNow(1000);
  const health = useBotHealth();
  return (
    <Stats>
      <Stat
        label="Health"
        value={health?.label ?? NONE}
        tone={health?.tone}
        hint={
          health &&
          !health.alarm && (
            <>
              {health.detail}
              {health.advice && (
                <>
                  . <WithCommands text={health.advice} />
                </>
              )}
            </>
          )
        }
      />
      <Stat label="Heartbeat" value={heartbeat && now ? ago(now - heartbeat.at) : NONE} hint="it beats every 2 s" />
      <Stat
        label="Latency"
        value={heartbeat?.latency ? `${heartbeat.latency.toFixed(0)} ms` : NONE}
        hint="the median of recent round trips"
      />
      <Stat label="Records waiting" value={heartbeat?.backlog ?? NONE} hint="to be written to the database" />
    </Stats>
  );
}

function Settings({ orders: settings, heartbeat, planners }: Status): ReactNode {
  const choices = [...new Set([...planners, ...PLANNER_NAMES, ...(settings.planner ? [settings.planner] : [])])];
  const save = useMutation(useTRPC().live.order.mutationOptions());
  const getLabel = (name: string | null): string => name ?? "as it was started";
  return (
    <Card
      title="Settings"
      hint={`They hold from the next game on, also after a restart.${heartbeat ? ` Now in use: ${heartbeat.planner}, ${heartbeat.policy}.` : ""}`}
    >
      <Row>
        <TeamOnly>
          <Button
            className={settings.isPaused ? "button-main" : ""}
            onClick={() => save.mutate({ isPaused: !settings.isPaused })}
          >
            {settings.isPaused ? "Resume" : "Pause"}
          </Button>
          <Select
            label="Planner"
            value={choices.find((name) => name === settings.planner) ?? null}
            options={[null, ...choices]}
            getLabel={getLabel}
            onChange={(planner) => save.mutate({ planner })}
          />
          <Select
            label="Target policy"
            value={POLICY_NAMES.find((name) => name === settings.policy) ?? null}
            options={[null, ...POLICY_NAMES]}
            getLabel={getLabel}
            onChange={(policy) => save.mutate({ policy })}
          />
        </TeamOnly>
      </Row>
      {settings.isPaused && <Notice tone="warn">While it is paused, the bot misses every game.</Notice>}
      {save.error && <Notice tone="bad">{save.error.message}</Notice>}
    </Card>
  );
}

function Incidents({ incidents }: Status): ReactNode {
  return (
    <Card
      title="Recent warnings and stops"
      hint={incidents.length > 0 && `The latest ${incidents.length}. The bot's log has them all.`}
    >
      {incidents.length === 0 ? (
        <Empty title="None" />
      ) : (
        <Table
          label="Warnings table"
          isBounded
          rows={incidents}
          getKey={({ id }) => id}
          columns={[
            { header: "When", isText: true, cell: ({ at }) => <Time at={at} /> },
            { header: "What", isText: true, cell: ({ message }) => <span className="wrap-anywhere">{message}</span> },
          ]}
        />
      )}
    </Card>
  );
}
