import { isList, isPlain, type Bag } from '../support/objects.js';

class Definition {
  schema: Bag = {};
  uses = 0;
  constructor(readonly name: string) {}
}

/** The models of one JSON Schema. One that is used once is inlined; the others get a `$ref`. */
export class Definitions {
  private readonly byKey = new Map<object, Map<string, Definition>>();
  private readonly names = new Set<string>();

  /** `suffix` ends each name. */
  constructor(private readonly suffix = '') {}

  /** A stand-in for a model's schema, which {@link finish} resolves. */
  refer(model: { name: string }, variant: string, build: () => Bag): Bag {
    const variants = this.byKey.get(model) ?? new Map<string, Definition>();
    this.byKey.set(model, variants);
    let definition = variants.get(variant);
    if (!definition) {
      variants.set(variant, (definition = new Definition(this.freeName(model.name))));
      definition.schema = build();
    }
    definition.uses++;
    return { $ref: definition };
  }

  /** The finished document. `section` is where its draft keeps definitions. */
  finish(root: Bag, section: '$defs' | 'definitions'): Bag {
    const shared = new Map<string, unknown>();
    const resolve = (node: unknown): unknown => {
      if (isList(node)) return node.map(resolve);
      if (!isPlain(node)) return node;
      const { $ref: target, ...others } = node;
      if (!(target instanceof Definition)) {
        return Object.fromEntries(Object.entries(node).map(([key, item]) => [key, resolve(item)]));
      }
      if (target.uses === 1 || node === root) return resolve({ ...target.schema, ...others });
      if (!shared.has(target.name)) {
        shared.set(target.name, undefined);
        shared.set(target.name, resolve(target.schema));
      }
      return { $ref: `#/${section}/${target.name}`, ...others };
    };
    const document = resolve(root) as Bag;
    return shared.size > 0 ? { ...document, [section]: Object.fromEntries(shared) } : document;
  }

  private freeName(className: string): string {
    const base = (className.replace(/\W/g, '_') || 'Model') + this.suffix;
    let name = base;
    for (let n = 2; this.names.has(name); n++) name = `${base}${n}`;
    this.names.add(name);
    return name;
  }
}
