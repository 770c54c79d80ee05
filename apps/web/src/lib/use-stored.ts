import { useSyncExternalStore } from "react";

const listeners = new Set<() => void>();

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  addEventListener("storage", listener);
  return () => {
    listeners.delete(listener);
    removeEventListener("storage", listener);
  };
}

/** A text that this browser keeps across pages and reloads. Null removes it. */
export function useStored(name: string): [string | null, (value: string | null) => void] {
  const key = `slalom-${name}`;
  const store = (value: string | null): void => {
    if (value === null) localStorage.removeItem(key);
    else localStorage.setItem(key, value);
    for (const listener of listeners) listener();
  };
  return [
    useSyncExternalStore(
      subscribe,
      () => localStorage.getItem(key),
      () => null,
    ),
    store,
  ];
}
