import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import ts from "typescript";

/** Writes the type declarations of `entries`, and of only those files that they refer to, into each of `folders`. */
export function writeDeclarations(entries, folders) {
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, process.cwd());
  const program = ts.createProgram(entries, {
    ...options,
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
  });
  const sources = new Set(entries.map((entry) => resolve(entry)));
  for (const source of sources) {
    const write = (_, text) => {
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (fileName.startsWith(".")) sources.add(resolve(dirname(source), fileName.replace(/\.js$/, ".ts")));
      }
      for (const folder of folders) {
        const path = join(folder, relative("src", source).replace(/\.ts$/, ".d.ts"));
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, text);
      }
    };
    const [fault] = program.emit(program.getSourceFile(source), write).diagnostics;
    if (fault) throw new Error(`${source}: ${ts.flattenDiagnosticMessageText(fault.messageText, "\n")}`);
  }
}
