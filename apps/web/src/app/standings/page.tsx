import type { Metadata } from "next";

export const metadata: Metadata = { title: "Standings" };
export { StandingsPage as default } from "./standings";
