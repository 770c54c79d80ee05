/** Decides which player each spelling in a table of results stands for, and tells the user what that assumes. */
import { stripVTControlCharacters } from "node:util";
import { offerChoice } from "../choices";
import { couldBeExported, removeApostrophe } from "../tables/apostrophes";
import { removeMarkup } from "../tables/markdown";
import type { TableOrigin } from "../tables/read-table";
import { quote, type UserFile, warnAbout } from "../user-file";
import { RESULTS_TABLE } from "./write-history";

export interface Player {
  name: string;
  /** The line on which this spelling first appears. JSON has no lines here. */
  readonly line: number | undefined;
}

const EXPORT_HEADER = RESULTS_TABLE.columns.join();
const EXPORT_START = Buffer.from(`\uFEFF${EXPORT_HEADER}\r\n`);

/** A CSV export writes `007` as `'007`. In any other table, the apostrophe is part of the name. */
export function settleApostrophes(file: UserFile, origin: TableOrigin, players: readonly Player[]): void {
  const affected = players.filter(({ name }) => removeApostrophe(name) !== name);
  const [example] = affected;
  if (!example) return;

  const startsAsExport = EXPORT_START.equals(file.bytes.subarray(0, EXPORT_START.length));
  const hasExportedNames = players.every(({ name }) => couldBeExported(name));
  const isOurWorkbook = origin.sheet === RESULTS_TABLE.name;
  // A spreadsheet that saves an export again may change its delimiter and encoding, and the user may add columns.
  const couldBeSavedAgain =
    hasExportedNames &&
    !isOurWorkbook &&
    /[,;]/.test(origin.delimiter ?? ",") &&
    `${origin.header}`.startsWith(EXPORT_HEADER);
  const choice = file.choices?.apostrophes ?? (startsAsExport || couldBeSavedAgain ? "remove" : "keep");

  if (file.choices?.apostrophes === undefined && !isOurWorkbook && !(startsAsExport && hasExportedNames)) {
    const written = quote(example.name);
    const assumption =
      choice === "remove"
        ? `${written} was read as ${quote(removeApostrophe(example.name))}, because Slalom's CSV export adds such an apostrophe${offerChoice(file, "If it is part of the name", "apostrophes", "keep")}`
        : `the apostrophe of ${written} was kept as part of the name${offerChoice(file, "If a CSV export added it", "apostrophes", "remove")}`;
    warnAbout(file, example.line, assumption);
  }
  if (choice === "remove") for (const player of affected) player.name = removeApostrophe(player.name);
}

/** What spreadsheets write for a failed formula, in any language, and the `###` of a column that is too narrow. */
const ERROR_VALUE = /^(#(N\/[ABD]|NV|Н\/Д|GETTING_DATA|#{2,}|[¡¿]?\p{Lu}[\p{Lu}\d/_]+[!?])|Err:\d{3})$/u;

/** Only a workbook marks a cell as an error. In text, such a value could also be a real name. */
export function warnOfErrorValues(file: UserFile, players: readonly Player[]): void {
  const [first, ...others] = players.filter(({ name }) => ERROR_VALUE.test(name));
  if (!first) return;
  const extent = others.length > 0 ? `. The file has ${others.length + 1} such names` : "";
  const problem = `${quote(first.name)} looks like a spreadsheet's error value, but was read as a player${extent}`;
  warnAbout(file, first.line, `${problem}. If a formula failed, repair it and save the table again`);
}

/** To the server, names are different players even if they differ only in how they are written. */
export function settleLookalikes(file: UserFile, players: readonly Player[]): void {
  const choice = file.choices?.lookalikes;
  if (choice === "keep") return;
  const firstByLook = new Map<string, Player>();
  for (const player of players) {
    const look = computeLook(file.choices?.markup === "keep" ? player.name : removeMarkup(player.name));
    const first = firstByLook.get(look) ?? player;
    firstByLook.set(look, first);
    if (first.name === player.name) continue;
    if (choice === "merge") {
      player.name = first.name;
      continue;
    }
    const offer = offerChoice(file, "To make one player of all such names", "lookalikes", "merge");
    const problem = `${quote(first.name)} and ${quote(player.name)} look alike but have different characters`;
    warnAbout(file, player.line, `${problem}, so they were read as two players${offer}`);
    return;
  }
}

/** Cyrillic and Greek letters that look like Latin ones, as capitals or as small letters. */
const HOMOGLYPHS = { foreign: "авекмнорстухіαβεηικμνορτχ", latin: "abekmhopctyxiabehikmnoptx" };

/** Leaves out case, Unicode form, script, spacing, enclosing quotes, invisible characters and a terminal's colour codes. */
function computeLook(name: string): string {
  return stripVTControlCharacters(name)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[α-і]/g, (letter) => HOMOGLYPHS.latin[HOMOGLYPHS.foreign.indexOf(letter)] ?? letter)
    .replace(/^["'“‘](.+)["'”’]$/, "$1")
    .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
}
