/**
 * Vitest reaches each imported name through a getter, at every use, which makes the emulator several times slower.
 * No module here has a cycle or exports a variable, so each name can be fetched once instead.
 */
const NAMED_IMPORT = /^import (\{[^}]*\}) from ("\.[^"]*");/gm;

export const plainImports = {
  name: "plain-imports",
  enforce: "post",
  /** @param {string} code @param {string} id */
  transform(code, id) {
    if (!id.endsWith(".ts")) return undefined;
    let count = 0;
    const changed = code.replace(NAMED_IMPORT, (_whole, names, path) => {
      const module = `imported${count++}`;
      return `import * as ${module} from ${path}; const ${names.replaceAll(" as ", ": ")} = ${module};`;
    });
    // No line has moved, so the source map still serves.
    return { code: changed, map: null };
  },
};
