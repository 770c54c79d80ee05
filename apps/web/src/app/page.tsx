import type { Metadata } from "next";
import type { ReactNode } from "react";
import { findDefaultContest } from "~/lib/default-contest";
import { makeServerClient } from "~/lib/server-client";
import { type FirstOverview, LivePage } from "./_live/live";

export const metadata: Metadata = { title: "Live · Slalom" };

type Props = { searchParams: Promise<{ contest?: string }> };

/** The standings are read here, so that they are in the HTML. Where that fails, the browser asks again and shows why. */
export default async function Page({ searchParams }: Props): Promise<ReactNode> {
  return <LivePage first={await readOverview((await searchParams).contest).catch(() => undefined)} />;
}

async function readOverview(chosen: string | undefined): Promise<FirstOverview | undefined> {
  const { contests } = await makeServerClient();
  const contestId = chosen ? Number(chosen) : findDefaultContest(await contests.all.query())?.id;
  return contestId === undefined ? undefined : { contestId, overview: await contests.overview.query({ contestId }) };
}
