import type { ReactNode } from "react";

export interface Column<Row> {
  readonly header: string;
  readonly cell: (row: Row) => ReactNode;
  /** Text is aligned left, and everything else right. */
  readonly isText?: boolean;
  /** Left out on a phone. */
  readonly isMinor?: boolean;
  /** Makes the header a button. */
  readonly sort?: { readonly direction: "ascending" | "descending" | undefined; readonly onClick: () => void };
}

interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly columns: readonly (Column<Row> | false)[];
  readonly keyOf: (row: Row) => string | number;
  readonly toneOf?: (row: Row) => keyof typeof ROW_TONES | false;
  /** Scrolls inside its card, where it would otherwise dwarf its neighbours. */
  readonly isBounded?: boolean;
}

const ROW_TONES = { us: "bg-us-wash font-semibold", warn: "bg-warn-wash", bad: "bg-bad-wash" } as const;

export function Table<Row>({ label, rows, keyOf, toneOf, isBounded, ...props }: TableProps<Row>): ReactNode {
  const columns = props.columns.filter((column) => column !== false);
  const classOf = ({ isText, isMinor }: Column<Row>): string =>
    `px-2 py-1.5 ${isText ? "text-left" : "text-right whitespace-nowrap"} ${isMinor ? "max-sm:hidden" : ""}`;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls has to be reachable by keyboard.
    <section aria-label={label} tabIndex={0} className={`relative overflow-auto ${isBounded ? "max-h-[36rem]" : ""}`}>
      <table className="w-full text-sm">
        <thead className="sticky top-0 bg-card text-muted">
          <tr>
            {columns.map(({ header, sort, ...column }) => (
              <th
                key={header}
                scope="col"
                aria-sort={sort?.direction}
                className={`font-medium ${classOf({ header, ...column })}`}
              >
                {sort ? (
                  <button type="button" className="cursor-pointer hover:text-ink" onClick={sort.onClick}>
                    {header} {sort.direction && (sort.direction === "ascending" ? "↑" : "↓")}
                  </button>
                ) : (
                  header
                )}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => {
            const tone = toneOf?.(row);
            return (
              <tr key={keyOf(row)} className={`border-t border-line ${tone ? ROW_TONES[tone] : ""}`}>
                {columns.map((column) => (
                  <td key={column.header} className={classOf(column)}>
                    {column.cell(row)}
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
    </section>
  );
}
