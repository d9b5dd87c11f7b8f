import ts from "typescript";

let program;

/** All of src/ with its types, read once. It is set up to emit declarations. */
export function sourceProgram() {
  if (program) return program;
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  return (program = ts.createProgram(fileNames, { ...options, declaration: true, emitDeclarationOnly: true, noCheck: true }));
}
