/**
 * The one parser of the text that names a planner: `raceline`, `raceline:width=16,seed=1`, `cmd:COMMAND` or `text:COMMAND`.
 * This file needs nothing of Node, so that a browser can load it too.
 */
import { InputError } from "@slalom/runtime";
import { PLANNER_SETTINGS, type PlannerName, type SettingDeclarations, type Settings } from "./names";

export interface BuiltInSpec {
  readonly planner: PlannerName;
  readonly settings: Settings;
}

interface SettingsScope {
  /** The settings of each planner, where the planners are those of another build. */
  readonly plannerSettings?: typeof PLANNER_SETTINGS;
  /** Further settings that the caller itself acts on, such as an experiment's `seconds`. */
  readonly extraSettings?: SettingDeclarations;
}

/** Every built-in planner takes `seed`. It is added to each game's seed, so that two sides can draw different numbers. */
const SHARED_SETTINGS: SettingDeclarations = { seed: { min: 0, max: 1e6, isWhole: true } };

export const isProgram = (text: string): boolean => /^(cmd|text):/.test(text);

/** A `cmd` program reads a state response, and a `text` program the organisers' plain text. Anything else gives undefined. */
export function parseProgram(text: string): { input: "cmd" | "text"; command: string } | undefined {
  const [input, command = ""] = text.split(/:(.*)/s);
  if (input !== "cmd" && input !== "text") return undefined;
  if (command.trim() === "") throw new InputError(`${input}: needs a command after it`);
  return { input, command };
}

/** Returns a planner's text in its standard form, or throws an `InputError` that names the cause. */
export function normalisePlanner(text: string, scope?: SettingsScope): string {
  return parseProgram(text) ? text : formatPlanner(parseBuiltInPlanner(text, scope));
}

/** Reads `NAME` or `NAME:key=value,key=value`. A setting that takes whole numbers is rounded down. */
export function parseBuiltInPlanner(text: string, scope: SettingsScope = {}): BuiltInSpec {
  const [name = "", list = ""] = text.split(/:(.*)/s);
  const planners = Object.keys(scope.plannerSettings ?? PLANNER_SETTINGS);
  if (!planners.includes(name))
    throw new InputError(`there is no planner ${JSON.stringify(name)}: choose from ${planners.join(", ")}`);
  const planner = name as PlannerName;
  const declarations = listSettings(planner, scope);
  const settings: Record<string, number> = {};
  for (const item of list === "" ? [] : list.split(",")) {
    const [key = "", value = ""] = item.split(/=(.*)/s).map((part) => part.trim());
    const declaration = declarations.get(key);
    if (!declaration)
      throw new InputError(
        `${planner} has no setting ${JSON.stringify(key)}: it has ${[...declarations.keys()].join(", ")}`,
      );
    const { min, max, isWhole } = declaration;
    const number = value === "" ? Number.NaN : Number(value);
    if (!(number >= min && number <= max))
      throw new InputError(`${key} must be a number from ${min} to ${max}, not ${JSON.stringify(value)}`);
    settings[key] = isWhole ? Math.floor(number) : number;
  }
  return { planner, settings };
}

/** Every setting that a planner accepts, by name. */
export function listSettings(
  planner: PlannerName,
  { plannerSettings = PLANNER_SETTINGS, extraSettings }: SettingsScope = {},
): Map<string, SettingDeclarations[string]> {
  return new Map(Object.entries({ ...extraSettings, ...SHARED_SETTINGS, ...plannerSettings[planner] }));
}

/** A planner with no settings is just its name. */
export function formatPlanner({ planner, settings }: BuiltInSpec): string {
  const list = Object.entries(settings).map((entry) => entry.join("="));
  return list.length === 0 ? planner : `${planner}:${list.join(",")}`;
}
