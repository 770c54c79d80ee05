// A game in which two plans have the same score, so that the tie-break decides between them.

export const TIE_TARGETS = {
  checkpoint_size: "0.01",
  required: [
    { x: "2", y: "0" },
    { x: "9", y: "9" },
  ],
  optional: [],
};

const makePlan = (...start) => [...start, ...Array(300 - start.length).fill(0)].map(String);

// Thrust along the x axis from rest reaches (2, 0) after two steps. A detour of four steps delays that to step 6.
export const IN_STEP_2 = makePlan();
export const IN_STEP_6 = makePlan(Math.PI / 2, -Math.PI / 2, -Math.PI / 2, Math.PI / 2);
export const NEVER = makePlan(...Array(300).fill(Math.PI));
