/**
 * Makes the names of one list well-formed Unicode, and returns the new name for each old one. JSON can hold half of a
 * surrogate pair, which no database, address or workbook can. Each such half becomes U+FFFD. If two different names would
 * then be equal, the later one in sorted order gets a number: "a\ud800" and "a\ud801" become "a�" and "a� (2)".
 */
export function repairNames(names: Iterable<string>): (name: string) => string {
  const all = [...new Set(names)];
  const taken = new Set(all.filter((name) => name.isWellFormed()));
  const repaired = new Map<string, string>();
  const lastNumbers = new Map<string, number>();
  for (const name of all.filter((each) => !each.isWellFormed()).sort()) {
    const base = name.toWellFormed();
    let number = lastNumbers.get(base) ?? 1;
    let candidate = base;
    while (taken.has(candidate)) candidate = `${base} (${++number})`;
    lastNumbers.set(base, number);
    taken.add(candidate);
    repaired.set(name, candidate);
  }
  return (name) => repaired.get(name) ?? name.toWellFormed();
}
