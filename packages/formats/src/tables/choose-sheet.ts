import { offerChoice } from "../choices";
import { makeFileError, quote, type UserFile, warnAbout } from "../user-file";
import type { Sheet } from "./read-sheet";
import { openWorkbook } from "./read-workbook";
import { HEAD_ROWS, listTexts, type Row, type RowSource, type TableShape } from "./row";

/** The sheet that the user has named, or else the one that holds the table. Any other that may hold rows is reported. */
export async function openBestSheet(file: UserFile, shape: TableShape): Promise<RowSource> {
  const sheets = await openWorkbook(file);
  const named = file.choices?.sheet;
  const candidates: { sheet: Sheet; rating: number; mayHoldRows: boolean }[] = [];
  let bestHead: Row[] = [];
  for (const sheet of sheets.filter(({ name }) => named === undefined || name === named)) {
    const head = await sheet.readHead();
    const mayHoldRows = head.length === HEAD_ROWS || head.some((row) => shape.couldBeRow(listTexts(row)));
    // An empty sheet comes after every other.
    const rating = head.length > 0 ? shape.rateHead(head) : -1;
    if (candidates.every((each) => rating > each.rating)) bestHead = head;
    candidates.push({ sheet, rating, mayHoldRows });
  }
  const [best, ...others] = candidates.sort((a, b) => b.rating - a.rating);
  const listNames = (some: readonly Sheet[]): string => some.map(({ name }) => quote(name)).join(", ");
  if (!best)
    throw makeFileError(file, undefined, `it has no sheet named ${quote(named ?? "")}, only ${listNames(sheets)}`);

  const rival = others.find(({ rating }) => rating >= shape.numColumns)?.sheet;
  if (rival) {
    const offer = offerChoice(file, "To read only the first", "sheet", best.sheet.name);
    const both = `${quote(best.sheet.name)} and ${quote(rival.name)}`;
    throw makeFileError(
      file,
      undefined,
      `the sheets ${both} both hold such a table: copy all rows into one sheet${offer}`,
    );
  }
  const skipped = others.filter(({ mayHoldRows, rating }) => mayHoldRows || rating >= 2).map(({ sheet }) => sheet);
  if (skipped[0]) {
    const offer = offerChoice(file, "To read that sheet instead", "sheet", skipped[0].name);
    const cause = `only the sheet ${quote(best.sheet.name)} was read. ${listNames(skipped)} may hold rows too, but lacks the same headers`;
    warnAbout(file, undefined, cause + offer);
  }
  return { sheet: best.sheet.name, head: bestHead, readRows: (...args) => best.sheet.readRows(...args) };
}
