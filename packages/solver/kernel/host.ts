// What the kernel imports from `src/raceline/kernel.ts`. Every buffer is sized from these limits at start-up.

export declare const MAX_REQUIRED: i32;
export declare const MAX_OPTIONAL: i32;
/** The most steps and hits of a whole trajectory. */
export declare const MAX_STEPS: i32;
export declare const MAX_HITS: i32;
/** The most moves that the beam search solves in one layer. */
export declare const MAX_WIDTH: i32;

/** Whether the planner's time has run out. Long loops ask about once a millisecond. */
export declare function isTimeUp(): bool;

/** The planner's seeded stream of random numbers, uniform in [0, 1). */
export declare function random(): f64;

/** The value of one of the constants that `src/raceline/parameters.ts` declares. */
export declare function getParameter(name: string): f64;
