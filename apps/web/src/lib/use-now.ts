import { createContext, useContext, useEffect, useState } from "react";

export interface Connection {
  readonly state: "connecting" | "live" | "lost" | "logged-out";
  /** The dashboard's clock less the viewer's. */
  readonly clockOffset: number;
}

export const ConnectionContext = createContext<Connection>({ state: "connecting", clockOffset: 0 });

/** The dashboard's time, renewed at an interval. It is null on the server, whose markup must not depend on the time. */
export function useNow(interval: number): number | null {
  const { clockOffset } = useContext(ConnectionContext);
  const [now, setNow] = useState<number | null>(null);
  useEffect(() => {
    const tick = (): void => setNow(Date.now() + clockOffset);
    tick();
    const timer = setInterval(tick, interval);
    return () => clearInterval(timer);
  }, [interval, clockOffset]);
  return now;
}
