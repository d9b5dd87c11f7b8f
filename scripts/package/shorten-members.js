// Minifiers keep the names of properties, though those of internal classes are seen by no other code.
import { readFileSync, readdirSync } from "node:fs";
import { transform } from "esbuild";
import ts from "typescript";

/** Whatever these mention may be seen from outside: the package's promises, the kernels, BullMQ and the platforms. */
const OUTSIDE = [
  ["api", /\.txt$/],
  ["assembly", /^host\.ts$/],
  ["src/queue", /^(link|serve|sweep)\.ts$/],
  ["node_modules/typescript/lib", /^lib\..*\.d\.ts$/],
  ["node_modules/@types/node", /\.d\.ts$/],
];

const filesIn = (folder, wanted) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => wanted.test(file))
    .sort()
    .map((file) => `${folder}/${file}`);
const read = (path) => readFileSync(path, "utf8");
const wordsOf = (text) => text.replace(/\/\*[^]*?\*\//g, "").match(/\w+/g) ?? [];

/** Names that these files declare in classes, and neither quote nor give to a property of plain data. */
function internalNames(paths) {
  const [members, others] = [new Set(), new Set()];
  const visit = (node) => {
    if (ts.isClassElement(node) || (ts.isParameter(node) && node.modifiers)) members.add(node.name?.text);
    else if (ts.isTypeElement(node) || ts.isObjectLiteralElement(node)) others.add(node.name?.text);
    else if (ts.isStringLiteral(node)) others.add(node.text);
    node.forEachChild(visit);
  };
  for (const path of paths) visit(ts.createSourceFile(path, read(path), ts.ScriptTarget.Latest));
  for (const [folder, wanted] of OUTSIDE) {
    for (const path of filesIn(folder, wanted)) for (const word of wordsOf(read(path))) others.add(word);
  }
  return [...members].filter((name) => /^\w{4,}$/.test(name ?? "") && !others.has(name));
}

let names;

/** A Rolldown plugin that gives the members of internal classes short names, the same in every chunk. */
export const shortenMembers = {
  name: "shorten-members",
  async renderChunk(code) {
    names ??= internalNames(filesIn("src", /\.ts$/));
    const mangleCache = Object.fromEntries(names.map((name, k) => [name, `$${k.toString(36)}`]));
    return (await transform(code, { mangleProps: new RegExp(`^(${names.join("|")})$`), mangleCache })).code;
  },
};
