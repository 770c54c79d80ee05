import { createParser, parseAsBoolean, useQueryStates } from "nuqs";
import { useEffect } from "react";
import { CLOSEST, useView, type View, type ViewControl, WHOLE_FIELD, WIDEST } from "../field/use-view";

const parseAsView = createParser<View>({
  serialize: ({ x, y, size }) => [x, y, size].map((value) => Number(value.toFixed(4))).join(),
  parse: (text) => {
    const [x = Number.NaN, y = Number.NaN, size = 0] = text.split(",").map(Number);
    return Number.isFinite(x + y) && size >= CLOSEST && size <= WIDEST ? { x, y, size } : null;
  },
});

/** The replay's zoom, and whether it follows the mass. Both are kept in the address. */
export function useLinkedView(): { free: ViewControl; isFollowing: boolean; setIsFollowing: (value: boolean) => void } {
  const [linked, setLinked] = useQueryStates({ view: parseAsView, follow: parseAsBoolean.withDefault(false) });
  const free = useView(linked.view ?? undefined);
  const { view } = free;
  const isLinked = linked.view !== null;
  useEffect(() => {
    if (view !== WHOLE_FIELD || isLinked) void setLinked({ view: view === WHOLE_FIELD ? null : view });
  }, [view, isLinked, setLinked]);
  return { free, isFollowing: linked.follow, setIsFollowing: (follow) => void setLinked({ follow }) };
}
