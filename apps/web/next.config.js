import { PHASE_DEVELOPMENT_SERVER } from "next/constants.js";

process.env.NEXT_TELEMETRY_DISABLED ??= "1";

/** Under `npm run dev`, Next serves the pages itself, and passes every other request on to the dashboard. */
const rewrites = async () => ({ fallback: [{ source: "/:path*", destination: "http://127.0.0.1:3001/:path*" }] });

/** @type {(phase: string) => import("next").NextConfig} */
export default (phase) => ({
  ...(phase === PHASE_DEVELOPMENT_SERVER ? { rewrites } : { output: "export" }),
  devIndicators: false,
  allowedDevOrigins: ["127.0.0.1"],
  agentRules: false,
  // `npm run typecheck` does this once for everything, and a first start need not wait for it.
  typescript: { ignoreBuildErrors: true },
  // Turbo caches the build, and source maps would only swell the package.
  experimental: { agentUpgrade: false, turbopackFileSystemCacheForBuild: false, turbopackSourceMaps: false },
});
