/** Draws the values of new candidates: evenly at first, and later near the best ones so far. */
import type { Random } from "@slalom/sim";
import { clamp, meanBy, range } from "es-toolkit";
import { fromPosition, type Parameter, toPosition, type Value, type Values } from "./parameters";

/** A draw changes about this many parameters, since a change to all of many parameters is seldom an improvement. */
const CHANGED_PARAMETERS = 3;
/** The chance that a list parameter is drawn anew, where it is one of those that change. */
const LIST_CHANGE = 0.3;

/** A Latin hypercube: each parameter's range is cut into `count` equal parts, and every part is used once. */
export function drawEvenly(parameters: readonly Parameter[], count: number, random: Random): Values[] {
  const shuffleParts = (): number[] => sortByMerit(range(count), () => -random());
  const parts = parameters.map(shuffleParts);
  return range(count).map((i) =>
    makeValues(parameters, (parameter, p) => fromPosition(parameter, ((parts[p]?.[i] ?? 0) + random()) / count)),
  );
}

/** Moves from `centre` by a normal distribution, whose standard deviation is the share `spread` of each range. */
export function drawNear(parameters: readonly Parameter[], centre: Values, spread: number, random: Random): Values {
  return makeValues(parameters, (parameter) => {
    const value = centre[parameter.name] as Value;
    if (random() * parameters.length > CHANGED_PARAMETERS) return value;
    if (parameter.kind === "list") return random() < LIST_CHANGE ? fromPosition(parameter, random()) : value;
    const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    const position = toPosition(parameter, Number(value)) + spread * normal;
    return fromPosition(parameter, clamp(position, 0, 1));
  });
}

/** The mean of several candidates, which averages out their luck. A list parameter takes the first one's value. */
export function findCentre(parameters: readonly Parameter[], all: readonly Values[]): Values {
  return makeValues(parameters, (parameter) => {
    if (parameter.kind === "list") return all[0]?.[parameter.name] as Value;
    const position = meanBy(all, (values) => toPosition(parameter, Number(values[parameter.name])));
    return fromPosition(parameter, position);
  });
}

function makeValues(parameters: readonly Parameter[], choose: (parameter: Parameter, index: number) => Value): Values {
  return Object.fromEntries(parameters.map((parameter, index) => [parameter.name, choose(parameter, index)]));
}

/** The highest merit comes first. Each is computed only once. */
export function sortByMerit<T>(items: readonly T[], computeMerit: (item: T) => number): T[] {
  const rated = items.map((item) => ({ item, merit: computeMerit(item) }));
  return rated.sort((a, b) => b.merit - a.merit).map(({ item }) => item);
}
