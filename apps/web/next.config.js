/** @type {import("next").NextConfig} */
export default {
  poweredByHeader: false,
  devIndicators: false,
  agentRules: false,
  // `npm run typecheck` does this once for everything, and a first start need not wait for it.
  typescript: { ignoreBuildErrors: true },
  transpilePackages: ["@slalom/sim", "@slalom/solver"],
};
