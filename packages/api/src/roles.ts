/** The team can do everything, and a viewer can only look. */
export type Role = "team" | "viewer";

export const VIEW_ONLY = "This login can only look. To change or run anything, log in with the team's password.";
