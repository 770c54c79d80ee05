process.env.NEXT_TELEMETRY_DISABLED ??= "1";

/** @type {import("next").NextConfig} */
export default {
  poweredByHeader: false,
  devIndicators: false,
  allowedDevOrigins: ["127.0.0.1", "[::1]"],
  agentRules: false,
  // `npm run typecheck` does this once for everything, and a first start need not wait for it.
  typescript: { ignoreBuildErrors: true },
  // Turbo caches the build, and source maps would only swell the package.
  experimental: { turbopackFileSystemCacheForBuild: false, turbopackSourceMaps: false },
  // The addresses of pages that have been merged into others.
  redirects: async () => [
    { source: "/live", destination: "/", permanent: false },
    {
      source: "/outlook",
      has: [{ type: "query", key: "after", value: "(?<after>[1-9]\\d*)" }],
      destination: "/standings?to=:after",
      permanent: false,
    },
    { source: "/outlook", destination: "/standings", permanent: false },
  ],
  transpilePackages: ["@slalom/api", "@slalom/runtime", "@slalom/sim", "@slalom/solver"],
};
