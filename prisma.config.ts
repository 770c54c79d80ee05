import { defineConfig } from "prisma/config";

// Prisma would download a schema engine, which generating a client never runs. Any existing executable stops that.
process.env.PRISMA_SCHEMA_ENGINE_BINARY ??= process.execPath;

export default defineConfig({ schema: "prisma/schema.prisma" });
