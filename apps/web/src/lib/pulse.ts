/** How open pages follow the server: one small query is polled, and the others run again when it says that their data has changed. */
import { setCommandName } from "@slalom/runtime";
import { queryOptions } from "@tanstack/react-query";
import { createContext, useContext } from "react";
import { client, type Outputs, queryClient } from "./api";
import { setServerTime } from "./use-now";

type Pulse = Omit<Outputs["live"]["pulse"], "now" | "command">;
type LastPulse = Pulse & { readonly connection: "live" | "lost" | "logged-out" };

/** With the time of the calls, a change shows within a second. */
export const POLL_MS = 400;
/** A connection can die with no error. */
const SILENCE_MS = 6000;

/** The shell shows no page before the first answer. */
export const PulseContext = createContext({} as LastPulse);

/** The server's last answer to the poll, and whether it still answers. */
export const usePulse = (): LastPulse => useContext(PulseContext);

/** The poll goes on in a hidden tab, whose title and notifications depend on it. */
export const POLL = queryOptions({
  queryKey: ["pulse"],
  queryFn: async ({ queryKey }): Promise<Pulse> => {
    const signal = AbortSignal.timeout(SILENCE_MS);
    const { now, command, ...pulse } = await client.live.pulse.query(undefined, { signal });
    setServerTime(now);
    setCommandName(command);
    const last = queryClient.getQueryData<Pulse>(queryKey) ?? pulse;
    if (last.historyVersion !== pulse.historyVersion) ["contests", "games", "standings"].forEach(refresh);
    if (last.runsVersion !== pulse.runsVersion) void refresh("runs");
    return pulse;
  },
  refetchInterval: POLL_MS,
  refetchIntervalInBackground: true,
});

/** A fetch that is under way may be from before the change. Cancelling it could starve a slow link, so it ends first. */
async function refresh(router: string): Promise<void> {
  const filter = { queryKey: [[router]] };
  const isUnderWay = queryClient.isFetching(filter) > 0;
  await queryClient.invalidateQueries(filter, { cancelRefetch: false });
  if (isUnderWay) await queryClient.invalidateQueries(filter, { cancelRefetch: false });
}
