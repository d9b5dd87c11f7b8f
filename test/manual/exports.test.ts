// Holds the types that each export path promises in api/, so that a change shows in review: `npm run api:update`.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "../support/built.js";

/** These are computed from the methods' tables, so they are listed as users meet them. */
const COMPUTED = ["Options", "MethodName"];
const PATHS = ["", "io", "linalg", "node", "queue", "worker"];

const fileOf = (path: string) => join(ROOT, "dist/types", path, "index.d.ts");
const program = ts.createProgram(PATHS.map(fileOf), {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.es2022.d.ts", "lib.webworker.d.ts"],
  types: [],
});
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol: ts.Symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const exportsOf = (path: string) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(path))!)!);
const exported = new Set(PATHS.flatMap(exportsOf).map(resolved));
const shown = (type: ts.Type) => checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);

function computed(symbol: ts.Symbol): string {
  const members = (checker.getDeclaredTypeOfSymbol(symbol) as ts.UnionType).types.map((member) => {
    if (member.isLiteral()) return `| ${shown(member)}`;
    const own = member
      .getProperties()
      .filter(({ declarations }) => !declarations?.length || !declarations.every(isCommon));
    return [
      "| CommonOptions & {",
      ...own.map((each) => `    ${each.name}: ${shown(checker.getTypeOfSymbol(each))}`),
      "}",
    ].join("\n");
  });
  return [`type ${symbol.name} =`, ...members.sort()].join("\n");
}

const isCommon = ({ parent }: ts.Declaration) =>
  ts.isInterfaceDeclaration(parent) && parent.name.text === "CommonOptions";

/** The symbol's declarations. Those of the package that it mentions and no path exports are added to `needed`. */
function declared(symbol: ts.Symbol, needed: Set<ts.Symbol>): string {
  if (COMPUTED.includes(symbol.name)) return computed(symbol);
  const visit = (node: ts.Node): void => {
    const found = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    const used = found && resolved(found);
    const home = used?.declarations?.[0];
    const topLevel =
      home && ts.isSourceFile(ts.isVariableDeclaration(home) ? home.parent.parent.parent : (home.parent ?? home));
    if (topLevel && !program.isSourceFileDefaultLibrary(home.getSourceFile()) && !exported.has(used)) needed.add(used);
    node.forEachChild(visit);
  };
  const texts = symbol.declarations!.map((node) => {
    visit(node);
    const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
    return text
      .replace(/^(export |declare )*/, ts.isVariableDeclaration(node) ? "const " : "")
      .replace(/^ *private (readonly )?\w+\??;\n/gm, "");
  });
  return texts.join("\n");
}

test("every export path is covered", () => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(
    Object.keys(exports)
      .map((path) => path.slice(2))
      .sort(),
  ).toEqual([...PATHS, "package.json"].sort());
});

test.each(PATHS)("karush/%s has the types of its snapshot", async (path) => {
  const needed = new Set<ts.Symbol>();
  const offered = exportsOf(path)
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((symbol) => declared(resolved(symbol), needed));
  const others: string[] = [];
  for (const symbol of needed) others.push(declared(symbol, needed));
  const text = [
    ...offered,
    ...(others.length > 0 ? ["// Mentioned above, but not exported:", ...others.sort()] : []),
  ].join("\n\n");
  await expect(`${text}\n`).toMatchFileSnapshot(join(ROOT, "api", `${path || "karush"}.txt`));
});
