// What every part of Slalom needs that is not about the game. All of it loads in a browser too.
export * from "./clock";
export * from "./command";
export * from "./error";
export * from "./format-count";
