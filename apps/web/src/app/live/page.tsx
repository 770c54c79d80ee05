import type { Metadata } from "next";

export const metadata: Metadata = { title: "Live" };
export { LivePage as default } from "./live";
