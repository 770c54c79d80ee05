import type { PlannerName } from "./names";
import type { Planner } from "./planner";
import { beam } from "./planners/beam";
import { sample } from "./planners/sample";
import { stopAndGo } from "./planners/stop-and-go";
import { raceline } from "./raceline/raceline";

export const PLANNERS: Readonly<Record<PlannerName, Planner>> = { raceline, beam, "stop-and-go": stopAndGo, sample };
