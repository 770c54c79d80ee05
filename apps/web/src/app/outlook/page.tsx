import type { Metadata } from "next";

export const metadata: Metadata = { title: "Outlook" };
export { OutlookPage as default } from "./outlook";
