// What a page downloads of the built package.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

async function bundled(root: string, source: string) {
  const stdin = { contents: source, resolveDir: root };
  return build({ stdin, absWorkingDir: root, bundle: true, minify: true, format: "esm", write: false, metafile: true });
}

export async function bundledText(root: string, source: string): Promise<string> {
  return (await bundled(root, source)).outputFiles[0].text;
}

/** Gzipped bytes of a page's script, such as `export { minimize } from "karush"`, after a bundler. */
export async function bundledBytes(root: string, source: string): Promise<number> {
  return gzipSync(await bundledText(root, source)).length;
}

/** Gzipped bytes of every file that the script imports, each compressed on its own. */
export async function bareBytes(root: string, source: string): Promise<number> {
  const { metafile } = await bundled(root, source);
  const files = Object.keys(metafile.inputs).filter((file) => file !== "<stdin>");
  return files.reduce((sum, file) => sum + gzipSync(readFileSync(join(root, file))).length, 0);
}
