import type { Metadata } from "next";

export const metadata: Metadata = { title: "Games" };
export { GamesPage as default } from "./games";
