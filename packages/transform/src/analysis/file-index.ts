// What a file declares and names. It needs no type checker, so it lasts as long as the tree, from program to program.
import { ts } from "ts-morph";
import { addTo, isAccess, isAssignment, keyOf, unwrap, walk, wrapped } from "./syntax.js";

/** A declaration of a member, or an access that is assigned to. */
export type Member = ts.ClassElement | ts.ObjectLiteralElementLike | ts.ParameterDeclaration | ts.BinaryExpression;

interface FileIndex {
  /** By text, in source order. */
  readonly identifiers: Map<string, ts.MemberName[]>;
  readonly members: [name: string | undefined, member: Member][];
  /** The names that imports and exports give. A plain `import { name }` gives none that its export has not. */
  readonly aliases: ts.ModuleExportName[];
}

const indices = new WeakMap<ts.SourceFile, FileIndex>();

export function indexOf(file: ts.SourceFile): FileIndex {
  if (!indices.has(file)) indices.set(file, makeIndex(file));
  return indices.get(file)!;
}

function makeIndex(file: ts.SourceFile): FileIndex {
  const index: FileIndex = { identifiers: new Map(), members: [], aliases: [] };
  walk(file, (node) => {
    if (ts.isMemberName(node)) {
      addTo(index.identifiers, node.text, node);
    } else if (isAccess(node)) {
      const { parent } = wrapped(node);
      if (isAssignment(parent) && unwrap(parent.left) === node) index.members.push([keyOf(node), parent]);
    } else if (ts.isClassElement(node) || ts.isObjectLiteralElementLike(node)) {
      if (ts.isClassLike(node.parent) || ts.isObjectLiteralExpression(node.parent))
        index.members.push([keyOf(node), node]);
    } else if (ts.isParameterPropertyDeclaration(node, node.parent)) {
      index.members.push([keyOf(node), node]);
    } else if (ts.isImportSpecifier(node)) {
      if (node.propertyName) index.aliases.push(node.name);
    } else if (ts.isExportSpecifier(node) || ts.isImportClause(node) || ts.isImportEqualsDeclaration(node)) {
      if (node.name) index.aliases.push(node.name);
    }
  });
  return index;
}
