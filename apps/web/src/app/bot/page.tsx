"use client";

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { WithCommands } from "~/components/badge";
import { InContest } from "~/components/in-contest";
import { Card, Columns, PageTitle, Stack, Stat, Stats } from "~/components/layout";
import { Notifications } from "~/components/notifications";
import { Empty, Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { Time } from "~/components/time";
import { useTRPC } from "~/lib/api";
import { ago, exact, NONE } from "~/lib/format";
import { POLL_MS, usePulse } from "~/lib/pulse";
import { useBotHealth } from "~/lib/use-bot-health";
import { useNow } from "~/lib/use-now";
import { Notes } from "./notes";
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
          <InContest isFollowing>{(contest) => <Notes contest={contest} />}</InContest>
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
      <Stat
        label="Health"
        value={label}
        tone={tone}
        hint={!alarm && <WithCommands text={advice ? `${detail}. ${advice}` : detail} />}
      />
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
  const query = useQuery(useTRPC().live.incidents.queryOptions(undefined, { refetchInterval: POLL_MS }));
  return (
    <Card title="Recent warnings and stops" hint="The bot's log has them all.">
      <Loaded query={query}>
        {(incidents) =>
          incidents.length === 0 ? (
            <Empty title="None" />
          ) : (
            <Table
              label="Warnings table"
              isBounded
              rows={incidents}
              getKey={({ id }) => id}
              columns={[
                { header: "When", isText: true, cell: ({ at }) => <Time at={at} /> },
                {
                  header: "What",
                  isText: true,
                  cell: ({ message }) => <span className="wrap-anywhere">{message}</span>,
                },
              ]}
            />
          )
        }
      </Loaded>
    </Card>
  );
}
