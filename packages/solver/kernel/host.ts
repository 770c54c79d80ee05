/** Whether the planner's time has run out. Long loops ask at least once a millisecond or so. */
export declare function isTimeUp(): bool;

/** The planner's seeded stream, uniform in [0, 1). */
export declare function random(): f64;
