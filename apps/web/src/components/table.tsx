import type { ReactNode } from "react";
import { exact } from "~/lib/format";

export interface Column<Row> {
  readonly header: string;
  readonly cell: (row: Row) => ReactNode;
  /** Text is aligned left, and everything else right. */
  readonly isText?: boolean;
  /** Explains the header. It is shown under the table. */
  readonly help?: string;
  /** Left out on a phone. */
  readonly isMinor?: boolean;
  /** Makes the header a button. */
  readonly sort?: { readonly direction: "ascending" | "descending" | undefined; readonly onClick: () => void };
}

interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly columns: readonly (Column<Row> | false)[];
  readonly getKey: (row: Row) => string | number;
  readonly getTone?: (row: Row) => keyof typeof ROW_TONES | false;
  /** Marks the row that a replay is in. */
  readonly isCurrent?: (row: Row) => boolean;
  /** Told of a click on a row. The row needs a button that does the same, for the keyboard. */
  readonly onPick?: (row: Row) => void;
  /** Is kept shorter, where it would otherwise dwarf its neighbours. */
  readonly isBounded?: boolean;
}

const ROW_TONES = {
  us: "bg-us-wash font-semibold",
  current: "bg-us-wash",
  warn: "bg-warn-wash",
  bad: "bg-bad-wash",
} as const;

const formatCell = (cell: ReactNode): ReactNode => (typeof cell === "number" ? exact(cell) : cell);

export function Table<Row>({
  label,
  rows,
  getKey,
  getTone,
  isCurrent,
  onPick,
  isBounded,
  ...props
}: TableProps<Row>): ReactNode {
  const columns = props.columns.filter((column) => column !== false);
  const getClasses = ({ isText, isMinor }: Column<Row>): string =>
    `px-1 py-1.5 sm:px-2 ${isText ? "text-left" : "text-right whitespace-nowrap"} ${isMinor ? "max-sm:hidden" : ""}`;
  const helped = columns.filter(({ help }) => help);
  // A long table scrolls inside its own region, which is what keeps its header in sight.
  return (
    <>
      <section
        aria-label={label}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls has to be reachable by keyboard.
        tabIndex={0}
        className={`relative overflow-auto ${isBounded ? "max-h-[min(36rem,80vh)]" : "max-h-[80vh]"}`}
      >
        <table className="w-full text-sm">
          <thead className="sticky top-0 bg-card text-muted">
            <tr>
              {columns.map(({ header, sort, ...column }) => (
                <th
                  key={header}
                  scope="col"
                  aria-sort={sort?.direction}
                  className={`font-medium whitespace-normal! ${getClasses({ header, ...column })}`}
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
              const tone = isCurrent?.(row) ? "current" : getTone?.(row);
              return (
                <tr
                  key={getKey(row)}
                  aria-current={isCurrent?.(row) || undefined}
                  onClick={onPick && (() => onPick(row))}
                  className={`border-t border-line ${tone ? ROW_TONES[tone] : ""} ${onPick ? "cursor-pointer" : ""}`}
                >
                  {columns.map((column) => (
                    <td key={column.header} className={getClasses(column)}>
                      {formatCell(column.cell(row))}
                    </td>
                  ))}
                </tr>
              );
            })}
          </tbody>
        </table>
      </section>
      {helped.length > 0 && (
        <p className="text-xs text-muted">
          {helped.map(({ header, help, isMinor }) => (
            <span key={header} className={isMinor ? "max-sm:hidden" : ""}>
              <strong className="font-semibold">{header}:</strong> {help}{" "}
            </span>
          ))}
        </p>
      )}
    </>
  );
}
