// eslint rules for the imports of src/. The usual plugin passes over imports of types; these count them.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import typescript from 'typescript';

const sourceOf = (from, name) => resolve(dirname(from), name).replace(/\.js$/, '.ts');
const isOurs = (name) => name.startsWith('.') && name.endsWith('.js');

/** A rule that asks `faultOf(context, file)` about each file of ours that a file imports. */
const importRule = (faultOf) => ({
  meta: { type: 'problem', schema: false },
  create(context) {
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || !isOurs(source.value)) return;
      const message = faultOf(context, sourceOf(context.filename, source.value));
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
});

/** Files directly in src/ that no layer names lie below all layers. */
const layers = importRule(({ cwd, filename, options: [order] }, imported) => {
  const [own, other] = [filename, imported].map((file) => relative(resolve(cwd, 'src'), file));
  const rank = (path) => order.findIndex((layer) => `${path}/`.startsWith(`${layer}/`));
  if (rank(own) < 0 && own.includes('/')) return `${dirname(own)} is not among the layers`;
  return rank(other) > rank(own) && `${order[rank(other)]} is a higher layer than this file's`;
});

const known = new Map();

function importsOf(file) {
  if (!known.has(file)) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    const names = typescript.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
    known.set(
      file,
      names.filter(isOurs).map((name) => sourceOf(file, name)),
    );
  }
  return known.get(file);
}

const noCircle = importRule(({ cwd, filename }, imported) => {
  const ways = new Map([[imported, [imported]]]);
  for (const [file, way] of ways) {
    if (file === filename)
      return `a circle of imports: ${way.map((step) => relative(cwd, step)).join(' -> ')}`;
    for (const next of importsOf(file)) if (!ways.has(next)) ways.set(next, [...way, next]);
  }
});

export default { rules: { layers, 'no-circle': noCircle } };
