import { build, type Metafile } from "esbuild";

/** Builds dist/console: the page, and the script of a report that stands alone. */
export async function buildConsole(): Promise<Metafile> {
  const { metafile } = await build({
    entryPoints: {
      index: "console/page/index.html",
      icon: "console/page/icon.svg",
      style: "console/page/styles/index.css",
      app: "console/page/app.tsx",
      report: "console/page/report-file.tsx",
    },
    metafile: true,
    outdir: "dist/console",
    loader: { ".html": "copy", ".svg": "copy" },
    bundle: true,
    minify: true,
    format: "iife",
    target: ["chrome111", "firefox115", "safari16.4"],
    logLevel: "warning",
  });
  return metafile;
}
