process.env.NEXT_TELEMETRY_DISABLED ??= "1";

/** @type {import("next").NextConfig} */
export default {
  poweredByHeader: false,
  devIndicators: false,
  allowedDevOrigins: ["127.0.0.1", "[::1]"],
  agentRules: false,
  // `npm run typecheck` does this once for everything, and a first start need not wait for it.
  typescript: { ignoreBuildErrors: true },
  transpilePackages: ["@slalom/api", "@slalom/sim", "@slalom/solver"],
};
