import { keepPreviousData, type QueryKey, type UseQueryOptions, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { type Failure, findCode, findOutage } from "~/lib/failures";
import { usePulse } from "~/lib/pulse";
import { useNow } from "~/lib/use-now";
import { Notice } from "./badge";
import { Button } from "./controls";
import { Prose } from "./words";

/** Long enough to read that a change did not get through. */
const OUTAGE_SHOWN_MS = 3000;

export function Loading(): ReactNode {
  return (
    <div role="status" className="grid h-48 place-items-center rounded-xl bg-well text-sm text-muted">
      Loading…
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="rounded-xl border-2 border-dashed border-line px-4 py-10 text-center">
      <p className="font-semibold">{title}</p>
      {children && (
        <p className="mx-auto mt-1 max-w-xl text-sm leading-7 text-muted wrap-anywhere">
          <Prose text={children} />
        </p>
      )}
    </div>
  );
}

export function Failed({ message, onRetry }: { message: string; onRetry: () => void }): ReactNode {
  return (
    <div role="alert" className="rounded-xl border border-bad bg-bad-wash px-4 py-10 text-center">
      <p className="font-semibold text-bad">This could not be loaded</p>
      <p className="mt-1 mb-3 text-sm wrap-anywhere">{message}</p>
      <Button onClick={onRetry}>Try again</Button>
    </div>
  );
}

interface QueryProps<Raw, E, T, Key extends QueryKey> {
  readonly of: UseQueryOptions<Raw, E, T, Key>;
  /** Keeps the answer to the last question, dimmed, until the new one is there, so that the page does not jump. */
  readonly keepsLast?: boolean;
  readonly children: (data: T) => ReactNode;
}

/** The one way to show a query: its data, or that it is loading, stale, gone or has failed. */
export function Query<Raw, E extends Failure, T, Key extends QueryKey>(props: QueryProps<Raw, E, T, Key>): ReactNode {
  const placeholderData = (props.keepsLast ? keepPreviousData : undefined) as typeof props.of.placeholderData;
  const { data, error, isPlaceholderData, refetch } = useQuery({ ...props.of, placeholderData });
  if (error && findCode(error) === "NOT_FOUND") return <Empty title={error.message} />;
  if (data === undefined) return error ? <Failed message={error.message} onRetry={() => refetch()} /> : <Loading />;
  // In an outage every query is stale, and the alarm says so once.
  return (
    <>
      {error && !findOutage(error) && <Notice tone="warn">This may be out of date. {error.message}</Notice>}
      {isPlaceholderData && (
        <p
          role="status"
          className="fixed bottom-6 left-1/2 z-20 -translate-x-1/2 rounded-full bg-ink px-5 py-2 text-card"
        >
          Loading…
        </p>
      )}
      <div aria-busy={isPlaceholderData} className="contents aria-busy:*:opacity-30">
        {props.children(data)}
      </div>
    </>
  );
}

/** Why a change failed. An outage is shown only while it lasts. */
export function Problem({ error }: { error: Failure | null }): ReactNode {
  const isLive = usePulse().connection === "live";
  const outage = findOutage(error);
  useNow(1000);
  if (!error || (outage && isLive && Date.now() - outage.at > OUTAGE_SHOWN_MS)) return null;
  return <Notice tone="bad">{error.message}</Notice>;
}
