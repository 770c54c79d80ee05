/** Short names for the sides of a run, for tables and verdicts. */

export const MAX_SIDES = 26;
export const toLetter = (side: number): string => String.fromCharCode(65 + side);

const MAX_LENGTH = 40;
const PROGRAM = /^(cmd|text):/;

/** Leaves out what does not tell the sides apart. Sides whose names would still be equal also get their letters. */
export function nameSides(labels: readonly string[]): string[] {
  const programs = labels.filter((label) => PROGRAM.test(label));
  const planners = labels.filter((label) => !PROGRAM.test(label));
  const names = labels.map((label) =>
    PROGRAM.test(label) ? shortenCommand(label, programs) : dropSharedBudget(label, planners),
  );
  const isUnique = (name: string): boolean => names.indexOf(name) === names.lastIndexOf(name);
  return names.map((name, side) => (isUnique(name) ? name : `${name} (${toLetter(side)})`));
}

function dropSharedBudget(label: string, all: readonly string[]): string {
  const shared = [/(?<=[:,])seconds=[^,]+,?/, /(?<=[:,])threads=[^,]+,?/].filter((setting) => {
    const values = all.flatMap((each) => setting.exec(each)?.[0].replace(",", "") ?? []);
    return new Set(values).size === 1;
  });
  return shared.reduce((rest, setting) => rest.replace(setting, ""), label).replace(/[:,]$/, "");
}

/** Drops folders, then the words that all the commands share, then the end, for as long as the name is too long. */
function shortenCommand(label: string, all: readonly string[]): string {
  const splitWords = (text: string): string[] => text.split(/\s+/).map((word) => word.replace(/^.*[\\/]|["']/g, ""));
  const words = splitWords(label);
  const others = all.filter((each) => each !== label).map(splitWords);
  const ownWords = words.slice(1).filter((word) => others.some((each) => !each.includes(word)));
  const distinct = ownWords.length > 0 ? `${words[0]} … ${ownWords.join(" ")}` : words.join(" ");
  const fitting = [label, words.join(" "), distinct].find((name) => name.length <= MAX_LENGTH);
  return fitting ?? `${distinct.slice(0, MAX_LENGTH - 1).toWellFormed()}…`;
}
