import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { splitText } from "./split-text";

test("any valid CSV is split into the cells that csv-parse finds, on the same lines", () => {
  const cell = fc.string({ unit: fc.constantFrom("a", "山", " ", '"', ",", ";", "\t", "\n", "\\"), maxLength: 4 });
  const rows = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { maxLength: 5 });
  fc.assert(
    fc.property(rows, fc.constantFrom(",", ";", "\t"), fc.boolean(), (written, delimiter, quoted) => {
      const text = stringify(written, { delimiter, quoted });
      const expected = parse(text, { delimiter, relax_column_count: true, info: true })
        .map(({ record, info }) => [info.lines, record.flatMap((each, i) => (each.trim() ? [[i, each.trim()]] : []))])
        .filter(([, cells]) => cells.length > 0);
      const found = [...splitText({ name: "f" }, text, delimiter, "quotes")];
      expect(found.map(({ lastLine, cells }) => [lastLine, cells.map((each) => [each.column, each.text])])).toEqual(
        expected,
      );
    }),
    { numRuns: 500 },
  );
});
