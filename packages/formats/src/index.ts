export { readEnv } from "./env-file";
export { drawFlight } from "./flight-picture";
export * from "./game-file";
export { readJson } from "./json";
export { describeFileError, loadFile, SIZE_LIMITS, type UserFile } from "./user-file";
export { readUsers } from "./users-file";
