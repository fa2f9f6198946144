// Installs the packages if the lock file has changed, and bundles the front end for the .NET build to embed.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const changed = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
if (changed("node_modules/.package-lock.json") < changed("package-lock.json")) {
  execSync("npm ci --include=dev --ignore-scripts", { stdio: "inherit" });
}

const { build } = await import("vite");
await build({
  logLevel: "warn",
  build: {
    outDir: "../../../artifacts/web",
    emptyOutDir: true,
    license: { fileName: "licenses.md" },
    modulePreload: false,
    rolldownOptions: {
      // The painters are an entry of their own, so that tests can compare them without the page around them.
      input: { editor: "index.html", painters: "src/preview/painters.ts" },
      preserveEntrySignatures: "allow-extension",
      output: { entryFileNames: "[name].js", chunkFileNames: "[name]-part.js", assetFileNames: "[name][extname]" },
    },
  },
});
