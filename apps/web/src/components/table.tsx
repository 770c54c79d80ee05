import type { ReactNode } from "react";
import { exact, NONE } from "~/lib/format";
import { Empty } from "./states";
import { Words } from "./words";

export interface Column<Row> {
  readonly header: string;
  /** Null stands for a value that is not known. */
  readonly cell: (row: Row) => ReactNode;
  /** Text is aligned left, and everything else right. */
  readonly isText?: boolean;
  /** Explains the header. It is shown under the table. */
  readonly help?: string | false;
  /** Left out on a phone. */
  readonly isMinor?: boolean;
  /** Makes the header a button. */
  readonly sort?: { readonly direction: "ascending" | "descending" | undefined; readonly onClick: () => void };
}

interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly columns: readonly (Column<Row> | false)[];
  /** What to say where there are no rows. */
  readonly empty?: string;
  /** For rows that change places. */
  readonly getKey?: (row: Row) => string | number;
  readonly getTone?: (row: Row) => keyof typeof ROW_TONES | false;
  /** Marks the row that a replay is in. */
  readonly isCurrent?: (row: Row) => boolean;
  /** Told of a click on a row. The row needs a button that does the same, for the keyboard. */
  readonly onPick?: (row: Row) => void;
}

const ROW_TONES = { us: "bg-us-wash font-semibold", warn: "bg-warn-wash", bad: "bg-bad-wash" };

export function Table<Row>({
  label,
  rows,
  empty,
  getKey,
  getTone,
  isCurrent,
  onPick,
  ...props
}: TableProps<Row>): ReactNode {
  if (empty && rows.length === 0) return <Empty title={empty} />;
  const columns = props.columns.filter((column) => column !== false);
  const getClasses = ({ isText, isMinor }: Column<Row>): string =>
    `px-1 py-1.5 sm:px-2 ${isText ? "text-left" : "text-right [&:is(td)]:whitespace-nowrap"} ${isMinor ? "max-sm:hidden" : ""}`;
  const showHeader = ({ header, sort }: Column<Row>): ReactNode =>
    sort ? (
      <button type="button" className="cursor-pointer hover:text-ink" onClick={sort.onClick}>
        {header} {sort.direction && (sort.direction === "ascending" ? "↑" : "↓")}
      </button>
    ) : (
      <Words text={header} />
    );
  const showCell = ({ isText }: Column<Row>, value: ReactNode): ReactNode =>
    value === null ? NONE : typeof value === "number" ? exact(value) : isText ? <Words text={value} /> : value;
  // A long table scrolls inside its own region, which is what keeps its header in sight.
  return (
    <div className="grid grid-cols-1 gap-1">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls has to be reachable by keyboard. */}
      <section aria-label={label} tabIndex={0} className="relative max-h-[min(44rem,80vh)] overflow-auto">
        <table className="w-full text-sm">
          <thead className="sticky top-0 bg-card text-muted *:*:font-medium">
            <tr>
              {columns.map((column) => (
                <th key={column.header} scope="col" aria-sort={column.sort?.direction} className={getClasses(column)}>
                  {showHeader(column)}
                </th>
              ))}
            </tr>
          </thead>
          <tbody className="*:border-t *:border-line *:aria-[current]:bg-us-wash">
            {rows.map((row, i) => {
              const tone = getTone?.(row);
              return (
                <tr
                  key={getKey?.(row) ?? i}
                  aria-current={isCurrent?.(row) || undefined}
                  onClick={onPick && (() => onPick(row))}
                  className={`${tone ? ROW_TONES[tone] : ""} ${onPick ? "cursor-pointer" : ""}`}
                >
                  {columns.map((column) => (
                    <td key={column.header} className={getClasses(column)}>
                      {showCell(column, column.cell(row))}
                    </td>
                  ))}
                </tr>
              );
            })}
          </tbody>
        </table>
      </section>
      {columns
        .filter(({ help }) => help)
        .map(({ header, help, isMinor }) => (
          <p key={header} className={`text-xs text-muted ${isMinor ? "max-sm:hidden" : ""}`}>
            <strong className="font-semibold">{header}:</strong> {help}
          </p>
        ))}
    </div>
  );
}
