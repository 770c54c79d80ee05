// The kernel's objects. They are made once, and serve every game.
import { Course } from "./course";
import { MAX_HITS, MAX_STEPS } from "./host";
import { ExactSolver } from "./optimiser/exact-solver";
import { Trajectory } from "./optimiser/trajectory";
import { Beam } from "./search/beam";
import { Envelope } from "./tables/envelope";
import { GameTables } from "./tables/game-tables";
import { LapTable } from "./tables/lap-table";
import { Legs } from "./tables/legs";
import { Walk } from "./tables/walk";

export const course = new Course();
export const legs = new Legs(course);
export const envelope = new Envelope(legs);
export const lapTable = new LapTable(course, legs, envelope);
export const gameTables = new GameTables(course, envelope, lapTable);
export const walk = new Walk(course, legs, lapTable);
export const beam = new Beam(course, legs, gameTables);
/** The one trajectory that the host reads and writes. */
export const route = new Trajectory(course, MAX_STEPS, MAX_HITS);
export const exactSolver = new ExactSolver(course, route);
