// Installs whatever is missing, so that a script works in a fresh clone, or after `npm start` has installed only a part.
import { install } from "./packages.js";
import { fail } from "./run.js";

await install().catch(fail);
