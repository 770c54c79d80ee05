import { formatGame, type Game, isInBounds, MAX_OPTIONAL, MAX_RADIUS, MAX_REQUIRED, type WireGame } from "@slalom/sim";

/** A game in an address: its radius, its required targets' coordinates, and its optional targets'. */
export function formatTargets({ radius, required, optional }: Game): string {
  return [radius, ...[required, optional].map((points) => points.flatMap(({ x, y }) => [x, y]).join())].join("~");
}

export function parseTargets(text: string): WireGame | undefined {
  const [[radius = 0] = [], ...lists] = text.split("~").map((part) => (part ? part.split(",").map(Number) : []));
  const [required = [], optional = []] = lists.map((list) =>
    list.flatMap((x, i) => (i % 2 ? [] : [{ x, y: list[i + 1] ?? Number.NaN }])),
  );
  const isInLimits =
    radius > 0 && radius <= MAX_RADIUS && required.length <= MAX_REQUIRED && optional.length <= MAX_OPTIONAL;
  const isInField = [...required, ...optional].every(({ x, y }) => isInBounds(x) && isInBounds(y));
  return required.length > 0 && isInLimits && isInField ? formatGame({ radius, required, optional }) : undefined;
}
