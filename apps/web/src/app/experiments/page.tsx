import type { Metadata } from "next";

export const metadata: Metadata = { title: "Experiments" };
export { ExperimentsPage as default } from "./experiments";
