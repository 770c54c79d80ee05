import { usePulse } from "./pulse";

export const useSession = (): { isViewer: boolean } => ({ isViewer: usePulse().role === "viewer" });
