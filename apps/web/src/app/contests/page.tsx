import type { Metadata } from "next";

export const metadata: Metadata = { title: "Contests" };
export { ContestsPage as default } from "./contests";
