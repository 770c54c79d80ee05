import type { Metadata } from "next";

export const metadata: Metadata = { title: "A game of an experiment" };
export { TrialPage as default } from "./trial";
