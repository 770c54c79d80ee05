import type { ReactNode } from "react";
import { Notice } from "./badge";
import { Button } from "./controls";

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
      {children && <p className="mx-auto mt-1 max-w-xl text-sm leading-7 text-muted">{children}</p>}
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

interface Query<T> {
  readonly data: T | undefined;
  readonly error: { readonly message: string } | null;
  readonly refetch: () => unknown;
}

/** Shows a query's data, or that it is loading or has failed. Data that could not be renewed stays, marked as stale. */
export function Loaded<T>({ query, children }: { query: Query<T>; children: (data: T) => ReactNode }): ReactNode {
  if (query.data === undefined)
    return query.error ? <Failed message={query.error.message} onRetry={() => query.refetch()} /> : <Loading />;
  return (
    <>
      {query.error && <Notice tone="warn">Stale: this could not be brought up to date. {query.error.message}</Notice>}
      {children(query.data)}
    </>
  );
}
