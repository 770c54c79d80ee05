/** `--planner` and `--rival`, which name a built-in planner or an outside program. */
import { InvalidArgumentError, Option } from "@commander-js/extra-typings";
import { InputError } from "@slalom/runtime";
import { DEFAULT_PLANNER, PLANNER_NAMES } from "@slalom/solver/names";
import { normalisePlanner } from "@slalom/solver/planner-spec";

type Rivals = readonly { readonly name: string; readonly planner: string }[];

const FORMS = `${PLANNER_NAMES.join(", ")}, 'cmd:COMMAND' or 'text:COMMAND'`;
const MAX_REPEATS = 16;
const DEFAULT_PLANNERS: readonly string[] = [DEFAULT_PLANNER];

/** Returns the planner's text in its standard form. */
function checkPlanner(text: string): string {
  try {
    return normalisePlanner(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const isBuiltIn = PLANNER_NAMES.some((name) => name === text.split(":")[0]);
    throw new InvalidArgumentError(isBuiltIn ? `${error.message}.` : `Allowed choices are ${FORMS}.`);
  }
}

function add<T>(earlier: readonly T[], item: T): T[] {
  if (earlier.length === MAX_REPEATS) throw new InvalidArgumentError(`It can be given at most ${MAX_REPEATS} times.`);
  return [...earlier, item];
}

export const plannersOption = new Option(
  "--planner <planner>",
  `one of ${FORMS}, or one with settings, as in raceline:width=16; repeatable`,
)
  .argParser((text, earlier: readonly string[]): readonly string[] => [
    ...new Set(add(earlier === DEFAULT_PLANNERS ? [] : earlier, checkPlanner(text))),
  ])
  .default(DEFAULT_PLANNERS, DEFAULT_PLANNER);

export const rivalOption = new Option(
  "--rival <name=planner>",
  "enter a further rival, such as 'mine=cmd:./mine'; repeatable",
)
  .argParser((text, earlier: Rivals): Rivals => {
    const [, name, planner = ""] = /^([^\s=:/]{1,64})=(.*)$/s.exec(text) ?? [];
    if (!name)
      throw new InvalidArgumentError("It must be NAME=PLANNER, with a name that has no space, colon or slash.");
    return add(earlier, { name, planner: checkPlanner(planner) });
  })
  .default([] as Rivals, "none");
