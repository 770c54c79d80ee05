/**
 * The one parser of the text that names a planner: `raceline`, `raceline:width=16,seed=1`, `cmd:COMMAND` or `text:COMMAND`.
 * This file needs nothing of Node, so that a browser can load it too.
 */
import { InputError } from "@slalom/runtime";
import {
  PLANNER_SETTINGS,
  type PlannerName,
  type SettingDeclaration,
  type SettingDeclarations,
  type Settings,
} from "./names";
import { formatProgram, type Program, parseProgram } from "./programs/command";

export interface BuiltInSpec {
  readonly kind: "built-in";
  readonly planner: PlannerName;
  readonly settings: Settings;
}

export type PlannerSpec = BuiltInSpec | (Program & { readonly kind: "program" });

export interface SettingsScope {
  /** The settings of each planner, where the planners are those of another build. */
  readonly plannerSettings?: typeof PLANNER_SETTINGS;
  /** Further settings that the caller itself acts on, such as an experiment's `seconds`. */
  readonly extraSettings?: SettingDeclarations;
}

/** Every built-in planner takes `seed`. It is added to each game's seed, so that two sides can draw different numbers. */
const SHARED_SETTINGS: SettingDeclarations = { seed: { min: 0, max: 1e6, isWhole: true } };

/** Throws an `InputError` that names the cause. */
export function parsePlanner(text: string, scope?: SettingsScope): PlannerSpec {
  const program = parseProgram(text);
  return program ? { kind: "program", ...program } : parseBuiltInPlanner(text, scope);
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
    if (!declaration) {
      const names = [...declarations.keys()];
      throw new InputError(`${planner} has no setting ${JSON.stringify(key)}: it has ${names.join(", ")}`);
    }
    const { min, max, isWhole } = declaration;
    const number = value === "" ? Number.NaN : Number(value);
    if (!(number >= min && number <= max))
      throw new InputError(`${key} must be a number from ${min} to ${max}, not ${JSON.stringify(value)}`);
    settings[key] = isWhole ? Math.floor(number) : number;
  }
  return { kind: "built-in", planner, settings };
}

/** Every setting that a planner accepts, by name. */
export function listSettings(
  planner: PlannerName,
  { plannerSettings = PLANNER_SETTINGS, extraSettings }: SettingsScope = {},
): Map<string, SettingDeclaration> {
  return new Map(Object.entries({ ...extraSettings, ...SHARED_SETTINGS, ...plannerSettings[planner] }));
}

/** The standard form, which `parsePlanner` reads back. A planner with no settings is just its name. */
export function formatPlanner(spec: PlannerSpec): string {
  if (spec.kind === "program") return formatProgram(spec);
  const list = Object.entries(spec.settings).map((entry) => entry.join("="));
  return list.length === 0 ? spec.planner : `${spec.planner}:${list.join(",")}`;
}
