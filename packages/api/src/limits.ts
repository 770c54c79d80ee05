export const MAX_PLAYGROUND_SECONDS = 10;
/** An archive of a whole contest, plans included, is about 40 MiB. */
export const MAX_UPLOAD_MIB = 64;
