import type { ts } from "ts-morph";
import type { Project } from "../analysis/program.js";
import type { Inputs } from "./inputs.js";

export function projectOf(program: ts.Program, inputs: Inputs): Project {
  return {
    getProgram: () => ({ compilerObject: program }),
    getTypeChecker: () => ({ compilerObject: program.getTypeChecker() }),
    getCompilerOptions: () => program.getCompilerOptions(),
    getFileSystem: () => ({ fileExistsSync: inputs.isFile, readFileSync: inputs.text }),
    getSourceFileOrThrow(path) {
      const compilerNode = program.getSourceFile(path);
      if (compilerNode === undefined) throw new Error(`${path} is not in the program`);
      return { compilerNode };
    },
  };
}
