/** What `loadBuild` reads of another build. It is bundled by itself, beside the thread and the kernel that it describes. */
export { solverVersion } from "./build";
export { PLANNER_SETTINGS, POLICY_NAMES } from "./names";
