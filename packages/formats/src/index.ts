export * from "./env-file";
export { drawFlight } from "./flight-picture";
export { MAX_GAMES, makePlainText, type NamedGame, readGame, readGames, readPlan, type Strictness } from "./game-file";
export { causeOfFileError, loadFile, SIZE_LIMITS, type UserFile } from "./user-file";
export { readUsers } from "./users-file";
