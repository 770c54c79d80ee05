import type { ReactNode } from "react";
import { Notice } from "~/components/badge";
import { Card } from "~/components/layout";
import { Table } from "~/components/table";
import { Prose, Words } from "~/components/words";
import type { Outputs } from "~/lib/api";

type SummaryProps = Omit<Outputs["runs"]["summary"], "tuning"> & { readonly children?: ReactNode };

/** The verdict and the tables that the command prints too. The children go between them. */
export function Summary({ verdict, warnings, conditions, names, tables, children }: SummaryProps): ReactNode {
  const [first = "This run has no result yet", ...rest] = verdict;
  return (
    <>
      <Card
        title={
          <span className="text-xl">
            <Words text={first} />
          </span>
        }
      >
        {rest.map((text) => (
          <p key={text} className="-mt-2">
            <Prose text={text} />
          </p>
        ))}
        {warnings.length > 0 && <Notice tone="warn">{warnings.join(" ")}</Notice>}
        <p className="text-sm whitespace-pre-line text-muted">
          <Words text={conditions.map((each, i) => `${names[i]} played with ${each}.`).join("\n")} />
        </p>
      </Card>
      {children}
      {tables.map(({ title, note, headers, rows }) => (
        <Card key={title} title={title} hint={<Words text={note} />}>
          <Table
            label={title}
            rows={rows}
            columns={headers.map((header, i) => ({
              header: header.replace(/^>?(.?)/, (_, first: string) => first.toUpperCase()),
              isText: !header.startsWith(">"),
              cell: (row: (typeof rows)[number]) => showCell(row[i]),
            }))}
          />
        </Card>
      ))}
    </>
  );
}

/** A figure with its interval is too wide for one line of a phone. */
function showCell(cell: ReactNode): ReactNode {
  if (typeof cell !== "string") return cell;
  return (
    <span className="whitespace-normal">
      <Words text={cell} />
    </span>
  );
}
