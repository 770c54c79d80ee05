import { useQuery } from "@tanstack/react-query";
import { useTRPC } from "./api";

/** The server refuses a viewer's changes. This only spares them the controls. */
export function useSession(): { isViewer: boolean; hasLogin: boolean } {
  const { data } = useQuery(useTRPC().session.queryOptions());
  return { isViewer: data?.role === "viewer", hasLogin: data?.hasLogin ?? false };
}
