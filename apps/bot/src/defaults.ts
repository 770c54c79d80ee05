/** How many games before the one that it joins the bot fetches. That is a whole contest, in under an hour. */
export const DEFAULT_BACKFILL = 1000;
