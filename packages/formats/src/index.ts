export * from "./env-file";
export { MAX_GAMES, makePlainText, type NamedGame, readGame, readGames, readPlan } from "./game-file";
export { causeOfFileError, loadFile, SIZE_LIMITS, type UserFile } from "./user-file";
export { readUsers } from "./users-file";
