/** `--planner` and `--rival`, which name a built-in planner or an outside program. */
import { InvalidArgumentError, Option } from "@commander-js/extra-typings";
import { DEFAULT_PLANNER, PLANNER_NAMES } from "@slalom/solver/names";

export interface RivalFlag {
  readonly name: string;
  readonly planner: string;
}

const FORMS = `${PLANNER_NAMES.join(", ")}, 'cmd:COMMAND' or 'text:COMMAND'`;
const MAX_REPEATS = 16;

function checkPlanner(text: string): string {
  if (PLANNER_NAMES.some((name) => name === text) || /^(cmd|text):\s*\S/.test(text)) return text;
  throw new InvalidArgumentError(`Allowed choices are ${FORMS}.`);
}

function add<T>(earlier: readonly T[], item: T): T[] {
  if (earlier.length === MAX_REPEATS) throw new InvalidArgumentError(`It can be given at most ${MAX_REPEATS} times.`);
  return [...earlier, item];
}

const DEFAULT_PLANNERS: readonly string[] = [DEFAULT_PLANNER];

export const plannersOption = new Option(
  "--planner <planner>",
  `${FORMS}; several share the cores, and the best plan counts`,
)
  .argParser((text, earlier: readonly string[]): readonly string[] => [
    ...new Set(add(earlier === DEFAULT_PLANNERS ? [] : earlier, checkPlanner(text))),
  ])
  .default(DEFAULT_PLANNERS, DEFAULT_PLANNER);

export const rivalOption = new Option(
  "--rival <name=planner>",
  "enter a further rival, such as 'mine=cmd:./mine'; repeatable",
)
  .argParser((text, earlier: readonly RivalFlag[]): readonly RivalFlag[] => {
    const [, name, planner = ""] = /^([^\s=:/]{1,64})=(.*)$/s.exec(text) ?? [];
    if (!name)
      throw new InvalidArgumentError("It must be NAME=PLANNER, with a name that has no space, colon or slash.");
    return add(earlier, { name, planner: checkPlanner(planner) });
  })
  .default([] as readonly RivalFlag[], "none");
