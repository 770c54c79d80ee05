import { makeRandom } from "@slalom/sim";
import { generateGame } from "./generated-games";

/** Long enough for the threads to start and the kernels to be compiled to optimised code. */
export const WARM_UP_TASK = { game: generateGame("inner", makeRandom(0, 0)), seed: 0, milliseconds: 600 } as const;
