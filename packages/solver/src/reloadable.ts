/**
 * What `slalom reload` replaces in a running bot. It is bundled by itself, beside the thread and the kernel that it
 * loads. A bot of any build may import it, so these exports only ever grow.
 */
export { PLANNER_SETTINGS } from "./names";
export { chooseOptional } from "./policies";
export { PlannerPool } from "./pool";
export { solverVersion } from "./version";
