import {
  isAlias,
  isMap,
  isPair,
  isScalar,
  isSeq,
  type Pair,
  type ParsedNode,
  type Scalar,
} from 'yaml';
import type { IssueCode, IssueLocation } from '../errors/issue.js';
import { limitIssue } from '../errors/limits.js';
import { MappingError } from '../errors/mapping-error.js';
import { run } from '../errors/run.js';
import type { Key } from '../support/objects.js';
import { blankComments } from './json-comments.js';
import { normalizeText } from './decode-text.js';
import { faultAt, mapSource, unsaidSource } from './source.js';
import type { MapSource, ScalarSource, Source } from './source.js';
import { ODD_SPACE, parseDocument, type ParsedYaml } from './yaml-document.js';

/** How many values aliases may add to one file. A few lines of them can stand for billions. */
const MOST_ALIASED = 100_000;
/** Long text counts as several values, since each place that repeats it may decode or copy it. */
const CHARACTERS_PER_VALUE = 1000;

type ParsedPair = Pair<ParsedNode | null, ParsedNode | null>;

/** What an anchor stands for. `source` is missing while its own node is being read. */
interface Anchor {
  source?: Source;
  size: number;
  height: number;
}

/** Parses YAML, or JSON with comments. */
export function parseSource(
  text: string,
  file: string | undefined,
  isJson: boolean,
  maxDepth: number,
): Source {
  const normal = normalizeText(text);
  const { root, locate } = parseDocument(
    isJson ? blankComments(normal) : normal,
    file,
    isJson,
    maxDepth,
  );
  if (!root) return unsaidSource(locate(0));
  // `run` turns a call stack that a raised depth limit overflows into an issue.
  return run(() => new SourceBuilder(locate, maxDepth, !isJson).read(root), undefined, undefined);
}

class SourceBuilder {
  private readonly anchors = new Map<string, Anchor>();
  private readonly path: Key[] = [];
  private size = 0;
  private aliased = 0;
  private deepest = 0;

  constructor(
    private readonly locate: ParsedYaml['locate'],
    private readonly maxDepth: number,
    private readonly hasMerges: boolean,
  ) {}

  read(node: ParsedNode): Source {
    const location = this.locate(node.range[0]);
    if (isAlias(node)) return this.expand(node.source, location);
    const { size, deepest } = this;
    const anchor: Anchor = { size: 0, height: 0 };
    if (node.anchor) this.anchors.set(node.anchor, anchor);
    this.deepest = 0;
    if (!isScalar(node)) this.grow(1, 1, location);
    else this.grow(1 + Math.floor(node.source.length / CHARACTERS_PER_VALUE), 0, location);

    if (isMap(node)) anchor.source = this.readMap(node.items, location);
    else if (isSeq(node)) anchor.source = this.readList(node.items, location);
    else anchor.source = scalarSource(node, location);
    anchor.size = this.size - size;
    anchor.height = this.deepest - this.path.length;
    this.deepest = Math.max(deepest, this.deepest);
    return anchor.source;
  }

  private expand(name: string, location: IssueLocation): Source {
    const anchor = this.anchors.get(name);
    if (!anchor)
      this.fail(
        location,
        'syntax',
        'expected an earlier anchor for this alias; quote a value that starts with "*"',
      );
    if (!anchor.source)
      this.fail(location, 'cycle', 'expected an alias that is not inside its own anchor');
    this.aliased += anchor.size;
    if (this.aliased > MOST_ALIASED) {
      this.fail(location, 'limit', `expected aliases to repeat at most ${MOST_ALIASED} values`);
    }
    this.grow(anchor.size, anchor.height, location);
    return anchor.source;
  }

  private grow(size: number, height: number, location: IssueLocation): void {
    this.size += size;
    this.deepest = Math.max(this.deepest, this.path.length + height);
    if (this.deepest <= this.maxDepth) return;
    throw new MappingError([{ ...limitIssue('depth', this.maxDepth, [...this.path]), location }]);
  }

  private readList(nodes: (ParsedNode | ParsedPair)[], location: IssueLocation): Source {
    const items = nodes.map((node, index) =>
      this.under(index, () => (isPair(node) ? this.readMap([node], location) : this.read(node))),
    );
    return { kind: 'list', items, location };
  }

  private readMap(pairs: ParsedPair[], location: IssueLocation): MapSource {
    const map = mapSource(location);
    const own = new Set<string>();
    for (const { key: keyNode, value } of pairs) {
      const key = keyNode ? this.read(keyNode) : undefined;
      const keyLocation = key?.location ?? location;
      if (key?.kind !== 'scalar') this.fail(keyLocation, 'syntax', 'expected a key that is text');
      const name = key.text!;
      const isBare = isScalar(keyNode) && keyNode.type === 'PLAIN';
      if (isBare && ODD_SPACE.test(name.charAt(0))) {
        this.fail(keyLocation, 'syntax', 'expected plain spaces as indentation, got a special one');
      }
      const readValue = (): Source => (value ? this.read(value) : unsaidSource(keyLocation));
      if (this.hasMerges && name === '<<' && isBare) {
        this.mergeInto(map, readValue(), keyLocation);
        continue;
      }
      this.under(name, () => {
        if (own.has(name)) {
          const first = map.entries.get(name)!.keyLocation!.line!;
          this.fail(
            keyLocation,
            'duplicate_key',
            `expected each key once, but this duplicates line ${first}`,
          );
        }
        own.add(name);
        map.entries.set(name, { source: readValue(), keyLocation });
      });
    }
    return map;
  }

  /** A map's own keys win over merged ones, and an earlier merge wins over a later one. */
  private mergeInto({ entries }: MapSource, merged: Source, location: IssueLocation): void {
    for (const source of merged.kind === 'list' ? merged.items : [merged]) {
      if (source.kind !== 'map')
        this.fail(location, 'syntax', 'expected a map, or a list of maps, after "<<"');
      for (const [key, entry] of source.entries) if (!entries.has(key)) entries.set(key, entry);
    }
  }

  private under<T>(key: Key, read: () => T): T {
    this.path.push(key);
    const result = read();
    this.path.pop();
    return result;
  }

  private fail(location: IssueLocation, code: IssueCode, message: string): never {
    throw faultAt(location, code, message, [...this.path]);
  }
}

function scalarSource({ value, source }: Scalar.Parsed, location: IssueLocation): ScalarSource {
  if (value instanceof Uint8Array) {
    const bytes = new Uint8Array(value);
    return { kind: 'scalar', text: source.replace(/\s/g, ''), value: bytes, location };
  }
  // An integer stays a bigint only where a number would lose digits.
  const isSmall = typeof value === 'bigint' && Number.isSafeInteger(Number(value));
  return { kind: 'scalar', text: source, value: isSmall ? Number(value) : value, location };
}
