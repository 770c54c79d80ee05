import type { Metadata } from "next";

export const metadata: Metadata = { title: "Bot" };
export { BotPage as default } from "./bot";
