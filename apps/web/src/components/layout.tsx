import type { ReactNode } from "react";
import { Prose, Words } from "./words";

interface Titled {
  readonly title: ReactNode;
  readonly hint?: ReactNode;
  /** Controls, beside the title. */
  readonly actions?: ReactNode;
}

function Heading({ as: Tag, title, hint, actions }: Titled & { as: "h1" | "h2" }): ReactNode {
  return (
    <div className="flex flex-wrap items-start justify-between gap-2">
      <div className="min-w-0 text-sm text-muted wrap-anywhere">
        <Tag className={`text-ink ${Tag === "h1" ? "text-2xl font-bold tracking-tight" : "text-base font-semibold"}`}>
          <Words text={title} />
        </Tag>
        <Prose text={hint} />
      </div>
      {actions && <Row>{actions}</Row>}
    </div>
  );
}

export function PageTitle(props: Titled): ReactNode {
  return <Heading as="h1" {...props} />;
}

export function Card({ children, ...titled }: Titled & { children?: ReactNode }): ReactNode {
  return (
    <section className="flex min-w-0 flex-col gap-3 rounded-xl border border-line bg-card p-3 sm:p-4">
      <Heading as="h2" {...titled} />
      {children}
    </section>
  );
}

export function Row({ children }: { children: ReactNode }): ReactNode {
  return <div className="flex max-w-full flex-wrap items-center gap-2">{children}</div>;
}

/** Side by side on a wide screen, and stacked on a narrow one. */
export function Columns({ children }: { children: ReactNode }): ReactNode {
  return <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-2">{children}</div>;
}

export function Stack({ children }: { children: ReactNode }): ReactNode {
  return <div className="grid min-w-0 grid-cols-1 gap-4">{children}</div>;
}

/** With `isWordy`, each takes a phone's whole width. */
export function Stats({ isWordy, children }: { isWordy?: boolean; children: ReactNode }): ReactNode {
  return <dl className={`flex flex-wrap gap-3 sm:gap-4 ${isWordy ? "*:basis-80" : "*:basis-40"}`}>{children}</dl>;
}

const STAT_TONES = { plain: "", muted: "text-muted", us: "text-us", good: "text-good", bad: "text-bad" };

interface StatProps {
  readonly label: string;
  readonly value: ReactNode;
  readonly hint?: ReactNode;
  readonly tone?: keyof typeof STAT_TONES;
}

export function Stat({ label, value, hint, tone = "plain" }: StatProps): ReactNode {
  return (
    <div className="min-w-0 grow rounded-xl border border-line bg-card p-3 sm:p-4">
      <dt className="text-sm text-muted">{label}</dt>
      <dd className={`text-xl font-bold tracking-tight wrap-anywhere sm:text-3xl ${STAT_TONES[tone]}`}>{value}</dd>
      {hint && (
        <dd className="mt-1 text-sm text-muted wrap-anywhere">
          <Prose text={hint} />
        </dd>
      )}
    </div>
  );
}
