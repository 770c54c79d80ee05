/** Fits `--param` and `--start` to the planner that is tuned. */
import { InputError } from "@slalom/runtime";
import { formatPlanner, listSettings, PLANNER_SETTINGS, parseBuiltInPlanner, parseProgram } from "@slalom/solver";
import type { LiveSide } from "../sides";
import { checkTemplate, fillTemplate } from "./command-template";
import { type Parameter, parseParameter, parseValue, splitAssignment, type Value, type Values } from "./parameters";

const MAX_PARAMETERS = 64;

/** `params` and `starts` are the texts of the flags. `start` is undefined where some parameter has no starting value. */
export function defineSearchSpace(
  side: LiveSide,
  params: readonly string[],
  starts: readonly string[],
): { parameters: Parameter[]; start: Values | undefined } {
  if (params.length > MAX_PARAMETERS) throw new InputError(`tune takes at most ${MAX_PARAMETERS} parameters`);
  const given = new Map(starts.map((text) => splitAssignment(text, "--start")));
  const fitted = (parseProgram(side.planner) ? fitCommand : fitSettings)(side, params, given);
  const names = fitted.map(({ parameter }) => parameter.name);
  const repeated = names.find((name, i) => names.indexOf(name) !== i);
  if (repeated) throw new InputError(`--param ${repeated} is given twice`);
  const stray = [...given.keys()].find((name) => !names.includes(name));
  if (stray) throw new InputError(`--start ${stray} has no --param ${stray}`);

  const missing = fitted.find(({ start }) => start === undefined)?.parameter.name;
  if (missing && given.size > 0)
    throw new InputError(`give every parameter a starting value, or none: add --start ${missing}=...`);
  const start = Object.fromEntries(fitted.map(({ parameter, start }) => [parameter.name, start as Value]));
  return { parameters: fitted.map(({ parameter }) => parameter), start: missing ? undefined : start };
}

/** The text that plays a side, with a candidate's values in it. */
export function applyValues({ planner, values, commit }: LiveSide): string {
  if (!values) return planner;
  const program = parseProgram(planner);
  if (program) return `${program.input}:${fillTemplate(program.command, values)}`;
  const spec = parseBuiltInPlanner(planner, commit?.build);
  return formatPlanner({ ...spec, settings: { ...spec.settings, ...(values as Record<string, number>) } });
}

type Fitted = { readonly parameter: Parameter; readonly start: Value | undefined };

function fitCommand(side: LiveSide, params: readonly string[], given: ReadonlyMap<string, string>): Fitted[] {
  if (params.length === 0) throw new InputError("name what to tune, as in --param depth=0..1");
  const parameters = params.map(parseParameter);
  const names = parameters.map(({ name }) => name);
  checkTemplate(side.planner, names);
  return parameters.map((parameter) => {
    const text = given.get(parameter.name);
    if (text === undefined) return { parameter, start: undefined };
    if (text === "" || (parameter.kind === "range" && !Number.isFinite(Number(text))))
      throw new InputError(`--start ${parameter.name} cannot be ${JSON.stringify(text)}`);
    return { parameter, start: parameter.kind === "range" ? Number(text) : parseValue(text) };
  });
}

/** A name alone stands for the setting's whole range, and no `--param` at all for every setting of the planner. */
function fitSettings(side: LiveSide, params: readonly string[], given: ReadonlyMap<string, string>): Fitted[] {
  const build = side.commit?.build;
  const { planner, settings } = parseBuiltInPlanner(side.planner, build);
  const declarations = listSettings(planner, build);
  const tunable = Object.keys((build?.plannerSettings ?? PLANNER_SETTINGS)[planner]);
  if (tunable.length === 0 && params.length === 0) throw new InputError(`${planner} has no setting to tune`);

  return (params.length > 0 ? params : tunable).map((text) => {
    const name = text.split("=")[0]?.trim() ?? "";
    const declaration = declarations.get(name);
    const known = tunable.join(", ") || "none";
    if (!declaration)
      throw new InputError(`${planner} has no setting ${JSON.stringify(name)} to tune: it has ${known}`);
    const { min, max, isWhole = false } = declaration;
    const check = (value: Value): number => {
      if (parseBuiltInPlanner(`${planner}:${name}=${value}`, build).settings[name] === Number(value))
        return Number(value);
      throw new InputError(`${name} must be a whole number, not ${JSON.stringify(value)}`);
    };
    const asked = parseParameter(text.includes("=") ? text : `${name}=${min}..${max}`);
    const parameter: Parameter =
      asked.kind === "list"
        ? { ...asked, values: [...new Set(asked.values.map(check))] }
        : { ...asked, min: check(asked.min), max: check(asked.max), isWhole: isWhole || asked.isWhole };
    const start = given.get(name);
    return { parameter, start: start === undefined ? (settings[name] ?? declaration.default) : check(start) };
  });
}
