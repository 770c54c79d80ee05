// Compiles the kernel to WebAssembly, as dist/kernel.wasm.
import asc from "assemblyscript/asc";

const { error, stderr } = await asc.main([
  "kernel/index.ts",
  ...["--outFile", "dist/kernel.wasm", "--enable", "simd", "--optimizeLevel", "3", "--shrinkLevel", "0"],
  // Everything is allocated once at start-up, so there is no collector, and indices are in range by construction.
  ...["--runtime", "stub", "--uncheckedBehavior", "always", "--noAssert", "--use", "abort="],
  // Warning 112 is about vectors that cross to the host, and none does.
  ...["--disableWarning", "112"],
]);
if (error) throw new Error(`The kernel did not compile:\n${stderr.toString()}`);
