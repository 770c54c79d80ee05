"use client";

import type { ReactNode } from "react";
import { Empty } from "~/components/states";

export default function NotFound(): ReactNode {
  return <Empty title="There is no such page">Choose one from the menu above.</Empty>;
}
