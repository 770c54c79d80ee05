export const MAX_PLAYGROUND_SECONDS = 10;
/** An upload is held in memory. The `import` command takes larger files. */
export const MAX_UPLOAD_MIB = 64;
