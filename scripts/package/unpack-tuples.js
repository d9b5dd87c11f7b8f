// `const [a, b] = pair` walks an iterator, which until the engine has optimized the function takes as long as several
// kernel calls. Most of a small solve runs once and is never optimized, so the build indexes arrays instead.
import ts from "typescript";

let program;

function sourceProgram() {
  if (program) return program;
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  return (program = ts.createProgram(fileNames, options));
}

const isRest = (element) => element.dotDotDotToken || ts.isSpreadElement(element);

/** The source of a file with its patterns rewritten, or undefined if it is not in src/. */
export function withoutIterators(path) {
  const file = sourceProgram().getSourceFile(path);
  if (!file || file.isDeclarationFile) return undefined;
  const checker = sourceProgram().getTypeChecker();
  const isArray = (node) => checker.isArrayLikeType(checker.getTypeAtLocation(node));
  const byIndex = ({ elements }) =>
    `{ ${elements.flatMap((each, k) => (ts.isOmittedExpression(each) ? [] : `${k}: ${print(each)}`)).join(", ")} }`;

  function print(node) {
    const { name, initializer, left, right } = node;
    if (ts.isVariableDeclaration(node) && ts.isArrayBindingPattern(name) && initializer && !node.type) {
      const values = ts.isArrayLiteralExpression(initializer) ? initializer.elements : [];
      const isPlain = (each, k) =>
        ts.isBindingElement(each) && !each.initializer && !isRest(each) && !isRest(values[k]);
      if (values.length === name.elements.length && name.elements.every(isPlain))
        return name.elements.map((each, k) => `${print(each)} = ${print(values[k])}`).join(", ");
    }
    if (ts.isArrayBindingPattern(node) && !node.elements.some(isRest) && isArray(node)) return byIndex(node);
    const assigns = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
    if (assigns && ts.isArrayLiteralExpression(left) && !left.elements.some(isRest) && isArray(right))
      return `(${byIndex(left)} = ${print(right)})`;
    let [text, at] = ["", node.getStart()];
    node.forEachChild((child) => {
      text += file.text.slice(at, child.getStart()) + print(child);
      at = child.end;
    });
    return text + file.text.slice(at, node.end);
  }
  return file.text.slice(0, file.getStart()) + print(file);
}
