/** Short names for the sides of a run, for tables and verdicts. */
import { isProgram } from "@slalom/solver/planner-spec";

export const MAX_SIDES = 26;
export const toLetter = (side: number): string => String.fromCharCode(65 + side);

const MAX_LENGTH = 40;

/** Leaves out what does not tell the sides apart. Sides whose names would still be equal also get their letters. */
export function nameSides(labels: readonly string[]): string[] {
  const programs = labels.filter(isProgram);
  const planners = labels.filter((label) => !isProgram(label));
  const names = labels.map((label) =>
    isProgram(label) ? shortenCommand(label, programs) : dropSharedBudget(label, planners),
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

/** Drops the folders of a long command. If that leaves too much or too little, it keeps the part that sets the command apart. */
function shortenCommand(label: string, all: readonly string[]): string {
  if (label.length <= MAX_LENGTH) return label;
  const dropFolders = (text: string): string => text.replace(/\S*[\\/]|["']/g, "");
  const others = all.filter((each) => each !== label);
  const short = dropFolders(label);
  const simplify = others.some((each) => dropFolders(each) === short) ? String : dropFolders;
  const text = simplify(label);
  if (text.length <= MAX_LENGTH) return text;
  const countShared = (other: string): number => `${text}\0`.split("").findIndex((char, i) => char !== other[i]);
  const difference = Math.max(0, ...others.map((each) => countShared(simplify(each))));
  const head = `${short.split(" ")[0]?.slice(0, MAX_LENGTH / 4)} … `;
  const room = MAX_LENGTH - head.length - 1;
  // The window starts a little before the difference, and at a word if one is near.
  const start = Math.max(
    text.lastIndexOf(" ", difference - 1) + 1,
    Math.min(difference - room / 2, text.length - room),
  );
  const name = difference < MAX_LENGTH - 1 ? text : head + text.slice(start);
  return (name.length > MAX_LENGTH ? `${name.slice(0, MAX_LENGTH - 1)}…` : name).toWellFormed();
}
