"use client";

import type { ReactNode } from "react";
import { Failed } from "~/components/states";

export default function ErrorPage({ error, reset }: { error: Error; reset: () => void }): ReactNode {
  return <Failed message={error.message} onRetry={reset} />;
}
