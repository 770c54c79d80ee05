"use client";

import type { ReactNode } from "react";
import { Card, Columns, PageTitle, Stack, Stat, Stats } from "~/components/layout";
import { Notifications } from "~/components/notifications";
import { Query } from "~/components/states";
import { type Column, Table } from "~/components/table";
import { type Outputs, trpc } from "~/lib/api";
import { ago, exact, formatTime, NONE } from "~/lib/format";
import { POLL_MS, usePulse } from "~/lib/pulse";
import { useBotHealth } from "~/lib/use-bot-health";
import { useNow } from "~/lib/use-now";
import { Settings } from "./settings";

export default function BotPage(): ReactNode {
  const { server } = usePulse().status;
  return (
    <>
      <PageTitle title="Bot" hint={server && `Its server is ${server}`} />
      <Vitals />
      <Columns>
        <Stack>
          <Settings />
          <Notifications />
        </Stack>
        <Incidents />
      </Columns>
    </>
  );
}

function Vitals(): ReactNode {
  const now = useNow(1000);
  const { label, tone, alarm, detail, advice } = useBotHealth();
  const { connection, status } = usePulse();
  const { heardAt, latency, backlog } = status;
  const isCurrent = connection === "live" && status.isRunning;
  return (
    <Stats>
      <Stat label="Health" value={label} tone={tone} hint={!alarm && (advice ? `${detail}. ${advice}` : detail)} />
      <Stat label="Last report" value={heardAt === null ? NONE : ago(now - heardAt)} />
      <Stat
        label="Latency"
        value={isCurrent && latency !== null ? `${exact(Math.round(latency))} ms` : NONE}
        hint="the median of recent round trips"
      />
      <Stat label="Waiting to be stored" value={isCurrent ? exact(backlog) : NONE} hint="entries for the database" />
    </Stats>
  );
}

function Incidents(): ReactNode {
  const columns: Column<Outputs["live"]["incidents"][number]>[] = [
    { header: "When", isText: true, cell: ({ at }) => formatTime(at) },
    { header: "What", isText: true, cell: ({ message }) => message },
  ];
  return (
    <Card title="Recent warnings and stops" hint="The bot's log has them all.">
      <Query of={trpc.live.incidents.queryOptions(undefined, { refetchInterval: POLL_MS })}>
        {(incidents) => <Table label="Warnings table" empty="None" rows={incidents} columns={columns} />}
      </Query>
    </Card>
  );
}
