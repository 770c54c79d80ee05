// The tunable constants of `raceline`. This file has no imports, so that a browser can load it too.
// Times and costs are in steps. `docs/solver.md` explains the terms.

interface Parameter {
  readonly default: number;
  readonly min: number;
  readonly max: number;
  readonly isWhole: boolean;
  readonly description: string;
}

function real(value: number, min: number, max: number, description: string): Parameter {
  return { default: value, min, max, isWhole: false, description };
}

function whole(value: number, min: number, max: number, description: string): Parameter {
  return { ...real(value, min, max, description), isWhole: true };
}

export const RACELINE_PARAMETERS = {
  // What the passes look for
  width: whole(250, 1, 2048, "The most moves that a pass solves in one layer"),
  widthGrowth: real(2, 1.1, 5, "Each pass is this many times as wide as the one before, up to the width"),
  widthRange: real(4, 1, 20, "After that, a pass draws its width from down to this many times less"),
  higherGoalShare: real(
    0.75,
    0,
    1,
    "The share of passes that go for one more point, while it is only just out of reach",
  ),
  higherGoalSteps: real(1.2, 0.1, 5, "That share falls to 37% when the next point is this many steps late"),

  // The tables
  splineScale: real(1.03, 1, 1.1, "Real steps are assumed to take this many times as long as the spline model"),
  softness: real(1, 0, 4, "How freely the spline model lets a short leg use the radius of its gates"),
  learningRate: real(1, 0, 1, "How much of a pass's errors goes into the corrections of the spline model"),
  pessimism: real(0.15, 0.01, 1, "The weight of a move that was slower than its estimate, where a faster one has 1"),
  noise: real(0.5, 0, 5, "A pass adds a random cost of up to half of this, either way, to every leg"),
  lapEndNoise: real(
    4,
    1,
    12,
    "The last leg of a lap gets this many times that noise, since it decides how the next lap starts",
  ),
  plainShare: real(0.4, 0, 1, "The share of passes that have no noise"),
  entriesPerWidth: real(250, 10, 1000, "The entries of the game tables for each unit of a pass's width"),
  mostSlack: real(7, 1, 12, "The game tables never keep states that are further than this from the best game"),
  regretWeight: real(0.35, 0, 1, "How much of its regret a lap's start takes off the slack of its table"),
  firstLapSlack: real(2, 0, 5, "The extra slack of the first lap, which starts from rest"),

  // The beam search
  windowSteps: whole(8, 6, 18, "The last steps of a node that a move may still change"),
  recentGates: whole(4, 2, 8, "Nodes that agree in this many latest gates are duplicates"),
  endingPoints: whole(8, 0, 30, "Nodes that differ within this many points of the goal are never duplicates"),
  phase: real(0.1, 0.05, 2, "A duplicate may go on if its time differs from the others' by this much"),
  lagHandicap: real(3, 1, 10, "Such a duplicate is ranked as if it lagged this many times as far behind"),
  pruneMargin: real(2, 1, 6, "A node that is this far behind the best one of its layer is dropped"),
  retryHandicap: real(0.1, 0.02, 5, "A move is perturbed and solved again when the untried moves look this much worse"),
  firstTolerance: real(0.02, 0.001, 0.2, "A move's first round ends when a Newton step promises less than this"),
  tolerance: real(0.003, 0.0002, 0.03, "The same for the move's later rounds"),
  graze: real(
    0.96,
    0.8,
    1,
    "Hits in the beam aim at this share of the radius, which leaves the exact solver some room",
  ),
  missTolerance: real(0.3, 0.05, 1, "The share of the radius by which a hit in the beam may miss its gate"),
  gapTolerance: real(0.015, 0.0005, 0.05, "The most error that such misses may bring into a node's value"),

  // Splicing
  jointWait: real(0.1, 0, 1, "The most that a stretch may start after the end of the one that it is joined to"),
  jointSpeed: real(0.2, 0, 1, "The most by which their velocities may differ"),

  // Endings and ties
  endingShare: real(0.6, 0, 2, "The time for solving slower routes exactly, as a share of the time of their pass"),
  tieDepth: whole(20, 1, 400, "How many of a new route's last hits are optimised for ties"),
  tieShare: real(0.6, 0, 4, "While the score stands still, ties get this many times the time of the passes"),
  newEndingShare: real(0.5, 0, 1, "The share of the tries at a tie that plan the last laps anew"),
  tieReach: real(2, 0.2, 4, "How far the hit before the last one is hoped to move. Earlier hits get less"),
  leastReach: real(0.45, 0, 1, "How far any hit is hoped to move"),
  runUpSteps: whole(16, 8, 60, "Moving a hit changes the route from this many steps before the hit"),
  nearMiss: real(
    0.05,
    0,
    0.6,
    "A hit that misses its step by less than this is tried again, with the whole route free",
  ),
  leastLead: real(-0.02, -1, 10, "A route that leads the best one by this much is tried with the best one's ending"),
  exactStiffness: real(400, 10, 3000, "The least stiffness that the exact solver starts a hit with"),
  exactShare: real(4, 0.5, 10, "It starts a hit with this many times the stiffness that its force would need alone"),
} as const satisfies Record<string, Parameter>;

export type Parameters = Readonly<Record<keyof typeof RACELINE_PARAMETERS, number>>;

/** The defaults, overridden by `settings`. */
export function resolveParameters(settings: Readonly<Record<string, number>>): Parameters {
  const values = Object.entries(RACELINE_PARAMETERS).map(([name, parameter]) => {
    const value = settings[name] ?? parameter.default;
    return [name, parameter.isWhole ? Math.floor(value) : value];
  });
  return Object.fromEntries(values) as Parameters;
}
