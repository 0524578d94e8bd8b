// Writes a program that uses every export of a release in the ways that its types allow.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { entryPointsOf, manifestOf } from './build.js';

const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  types: [],
  lib: ['lib.es2023.d.ts'],
  module: ts.ModuleKind.NodeNext,
};
const MOST_DEPTH = 3;

/** The compiler's complaints, each after the line that it is about. */
function compile(file: string) {
  const program = ts.createProgram([file], OPTIONS);
  return ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
    const line = file?.text.split('\n')[file.getLineAndCharacterOfPosition(start).line];
    return `${line} // ${ts.flattenDiagnosticMessageText(messageText, '\n').split('\n')[0]}`;
  });
}

/**
 * It makes each call and reads each property. A later release may add to a result or to a set of
 * words, but may ask for no more of a type that only callers make.
 */
export function programFor(checkout: string): string {
  const entries = Object.entries(entryPointsOf(checkout)).map(([entry, file]) => ({
    entry,
    file: join(checkout, file.replace(/\.js$/, '.d.ts')),
  }));
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    OPTIONS,
  );
  const checker = program.getTypeChecker();
  const names = new Map<ts.Symbol, string>();
  const lines = ['declare function some<T>(): T;'];
  for (const { entry, file } of entries) {
    const space = entry.split('/').at(-1);
    lines.push(`import * as ${space} from '${entry}';`);
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    for (const symbol of checker.getExportsOfModule(module)) {
      const isAlias = symbol.flags & ts.SymbolFlags.Alias;
      names.set(isAlias ? checker.getAliasedSymbol(symbol) : symbol, `${space}.${symbol.name}`);
    }
  }

  const isOptional = (symbol) => symbol.flags & ts.SymbolFlags.Optional;
  const publicOf = (type) =>
    checker.getPropertiesOfType(type).filter(({ name, valueDeclaration }) => {
      const flags = valueDeclaration ? ts.getCombinedModifierFlags(valueDeclaration) : 0;
      return /^\w+$/.test(name) && !(flags & ts.ModifierFlags.NonPublicAccessibilityModifier);
    });
  const isOwn = (type) =>
    type.objectFlags & ts.ObjectFlags.Mapped ||
    type.symbol?.declarations?.every((d) => !program.isSourceFileDefaultLibrary(d.getSourceFile()));

  /** A type in words that do not depend on where the release keeps it. */
  function spell(type, isResult: boolean, depth = 0): string {
    const inner = (part) => spell(part, isResult, depth + 1);
    const name = names.get(type.aliasSymbol ?? type.symbol);
    const given = (type.aliasSymbol ? type.aliasTypeArguments : type.typeArguments) ?? [];
    if (name) return given.length > 0 ? `${name}<${given.map(inner)}>` : name;
    if (type.isUnion()) {
      return `(${[...new Set(type.types.map((part) => spell(part, isResult, depth)))].join(' | ')})`;
    }
    if (type.flags & ts.TypeFlags.TypeParameter) return 'any';
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) {
      return checker.typeToString(isResult ? checker.getBaseTypeOfLiteralType(type) : type);
    }
    if (checker.isArrayType(type) || (isResult && checker.isTupleType(type))) {
      const isReadonly = type.symbol?.name !== 'Array';
      return `${isReadonly ? 'Readonly' : ''}Array<${inner(type.getNumberIndexType())}>`;
    }
    // A caller can only have got an unexported interface from the library itself.
    const isOpaque = !isResult && type.symbol?.flags & ts.SymbolFlags.Interface;
    if (depth > MOST_DEPTH || !isOwn(type) || isOpaque) return 'any';
    const properties = publicOf(type).map(
      (p) => `${p.name}${isOptional(p) ? '?' : ''}: ${inner(checker.getTypeOfSymbol(p))}`,
    );
    return properties.length > 0 ? `{ ${properties.join('; ')} }` : 'any';
  }

  const results = new Set();
  function noteResult(type) {
    if (results.has(type)) return;
    results.add(type);
    const parts = [...(type.types ?? []), ...(type.typeArguments ?? [])];
    if (isOwn(type)) parts.push(...publicOf(type).map((p) => checker.getTypeOfSymbol(p)));
    parts.forEach(noteResult);
  }

  function read(expression: string, type) {
    lines.push(`${expression} satisfies ${spell(type, true)};`);
  }

  function call(callee: string, signature) {
    const args = signature.parameters.map((parameter) => {
      const type = signature.typeParameters
        ? 'any'
        : spell(checker.getTypeOfSymbol(parameter), false);
      return `${parameter.valueDeclaration.dotDotDotToken ? '...' : ''}some<${type}>()`;
    });
    const needed = args.slice(0, signature.minArgumentCount);
    if (needed.length < args.length) lines.push(`${callee}(${needed.join(', ')});`);
    noteResult(signature.getReturnType());
    read(`${callee}(${args.join(', ')})`, signature.getReturnType());
  }

  function use(expression: string, type) {
    const [calls, constructions] = [type.getCallSignatures(), type.getConstructSignatures()];
    for (const signature of calls) call(expression, signature);
    for (const signature of constructions) call(`new ${expression}`, signature);
    if (calls.length + constructions.length === 0) read(expression, type);
  }

  const madeByCallers = [];
  for (const [symbol, name] of names) {
    if (symbol.flags & ts.SymbolFlags.Value) {
      const type = checker.getTypeOfSymbol(symbol);
      if (symbol.flags & ts.SymbolFlags.Variable) noteResult(type);
      use(name, type);
    }
    if (!(symbol.flags & ts.SymbolFlags.Type)) continue;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const generic = symbol.declarations[0].typeParameters?.map(() => 'any');
    const spelt = generic ? `${name}<${generic}>` : name;
    lines.push(`some<${spelt}>();`);
    if (type.isUnion() && type.types.every((part) => part.isLiteral())) {
      for (const { value } of type.types)
        lines.push(`${JSON.stringify(value)} satisfies ${spelt};`);
    } else if (type.isUnionOrIntersection() || isOwn(type)) {
      const properties = publicOf(type);
      for (const p of properties) use(`some<${spelt}>().${p.name}`, checker.getTypeOfSymbol(p));
      if (generic || type.isUnion() || properties.length === 0) continue;
      const keys = properties.map((p) => `'${p.name}'`).join(' | ');
      madeByCallers.push([type, `some<Pick<${name}, ${keys}>>() satisfies ${name};`]);
    }
  }
  for (const [type, line] of madeByCallers) if (!results.has(type)) lines.push(line);
  return `${lines.join('\n')}\n`;
}

/** Compiles a program in `folder`, with `checkout` installed beside it. */
export function complaintsAbout(program: string, checkout: string, folder: string) {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(checkout, join(folder, 'node_modules', manifestOf(checkout).name), 'junction');
  writeFileSync(join(folder, 'program.mts'), program);
  return compile(join(folder, 'program.mts'));
}
