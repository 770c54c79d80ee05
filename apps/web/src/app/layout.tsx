import type { ReactNode } from "react";
import { Shell } from "~/components/shell/shell";
import "./globals.css";

/** It runs before the first paint, so that a page never flashes in the other theme. */
const APPLY_THEME = `document.documentElement.dataset.theme = localStorage.getItem("slalom-theme") ?? ""`;

export default function Layout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en" suppressHydrationWarning>
      <body>
        <script>{APPLY_THEME}</script>
        <Shell>{children}</Shell>
      </body>
    </html>
  );
}
