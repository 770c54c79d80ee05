import { formatCommand } from "@slalom/sim";
import type { Metadata } from "next";
import { cookies } from "next/headers";
import type { ReactNode } from "react";
import { Header } from "~/components/shell/header";
import { Providers } from "~/components/shell/providers";
import { makeServerClient } from "~/lib/server-client";
import "./globals.css";

export const dynamic = "force-dynamic";
export const metadata: Metadata = { title: { default: "Slalom", template: "%s · Slalom" } };

export default async function Layout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const theme = (await cookies()).get("slalom-theme")?.value;
  const client = await makeServerClient();
  // The versions are read first, so that any later change is noticed. Where these fail, the browser asks again and shows why.
  const versions = await client.live.versions.query().catch(() => null);
  const contests = await client.contests.all.query().catch(() => undefined);
  return (
    <html lang="en" data-theme={theme} data-command={formatCommand()}>
      <body>
        <Providers contests={contests} versions={versions}>
          <Header />
          <main id="main" className="mx-auto grid max-w-[112rem] grid-cols-1 gap-4 p-3 sm:p-5">
            {children}
          </main>
        </Providers>
      </body>
    </html>
  );
}
