/** A long list travels as columns, so that each field's name is sent once. This module runs in a browser too. */

export type Columns<Row> = { readonly [Field in keyof Row]: readonly Row[Field][] };

export function toColumns<Row extends object>(rows: readonly Row[]): Columns<Row> {
  const fields = Object.keys(rows[0] ?? {}) as (keyof Row)[];
  return Object.fromEntries(fields.map((field) => [field, rows.map((row) => row[field])])) as unknown as Columns<Row>;
}

export function fromColumns<Row extends object>(columns: Columns<Row>): Row[] {
  const entries: [string, readonly unknown[]][] = Object.entries(columns);
  const [, first = []] = entries[0] ?? [];
  return first.map((_, i) => Object.fromEntries(entries.map(([field, values]) => [field, values[i]])) as Row);
}
