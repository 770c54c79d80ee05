"use client";

import { PLANNER_NAMES, POLICY_NAMES } from "@slalom/solver/names";
import { useMutation, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Notice } from "~/components/badge";
import { BotHealth } from "~/components/bot-health";
import { Select } from "~/components/controls";
import { InContest } from "~/components/in-contest";
import { Card, Columns, PageTitle, Row, Stack, Stat, Stats } from "~/components/layout";
import { Empty, Loaded } from "~/components/states";
import { Table } from "~/components/table";
import { Time } from "~/components/time";
import { type Outputs, useTRPC } from "~/lib/api";
import { ago, NONE } from "~/lib/format";
import { useNow } from "~/lib/use-now";
import { Notes } from "./notes";

type Status = Outputs["live"]["bot"];

export function BotPage(): ReactNode {
  const query = useQuery(useTRPC().live.bot.queryOptions());
  return (
    <>
      <PageTitle title="Bot" hint="The bot and the dashboard share only the database." />
      <Loaded query={query}>
        {(status) => (
          <>
            <Vitals {...status} />
            <Columns>
              <Stack>
                <Orders {...status} />
                <InContest>{(contest) => <Notes contest={contest} />}</InContest>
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
  return (
    <Stats>
      <BotHealth />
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

function Orders({ orders, heartbeat }: Status): ReactNode {
  const order = useMutation(useTRPC().live.order.mutationOptions());
  const nameOf = (name: string | null): string => name ?? "as it was started";
  return (
    <Card
      title="Orders"
      hint={`They hold from the next game on, also after a restart.${heartbeat ? ` Now in use: ${heartbeat.planner}, ${heartbeat.policy}.` : ""}`}
    >
      <Row>
        <button
          type="button"
          className={`button ${orders.isPaused ? "button-main" : ""}`}
          onClick={() => order.mutate({ isPaused: !orders.isPaused })}
        >
          {orders.isPaused ? "Resume" : "Pause"}
        </button>
        <Select
          label="Planner"
          value={PLANNER_NAMES.find((name) => name === orders.planner) ?? null}
          options={[null, ...PLANNER_NAMES]}
          nameOf={nameOf}
          onChange={(planner) => order.mutate({ planner })}
        />
        <Select
          label="Target policy"
          value={POLICY_NAMES.find((name) => name === orders.policy) ?? null}
          options={[null, ...POLICY_NAMES]}
          nameOf={nameOf}
          onChange={(policy) => order.mutate({ policy })}
        />
      </Row>
      {orders.isPaused && <Notice tone="warn">While it is paused, the bot misses every game.</Notice>}
      {order.error && <Notice tone="bad">{order.error.message}</Notice>}
    </Card>
  );
}

function Incidents({ incidents }: Status): ReactNode {
  return (
    <Card
      title="Recent errors"
      hint={incidents.length > 0 && `The latest ${incidents.length}. The bot's log has them all.`}
    >
      {incidents.length === 0 ? (
        <Empty title="None" />
      ) : (
        <Table
          label="Errors table"
          isBounded
          rows={incidents}
          keyOf={({ id }) => id}
          columns={[
            { header: "When", isText: true, cell: ({ at }) => <Time at={at} /> },
            { header: "What", isText: true, cell: ({ message }) => <span className="wrap-anywhere">{message}</span> },
          ]}
        />
      )}
    </Card>
  );
}
