import type { Metadata } from "next";

export const metadata: Metadata = { title: "Analytics" };
export { AnalyticsPage as default } from "./analytics";
