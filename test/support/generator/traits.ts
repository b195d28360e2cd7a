import type { Field } from './description.js';
import type { Dice } from './dice.js';
import { isComputed, isRequired, isShown } from './rules.js';

/** Something that a field may have besides its type. */
interface Trait {
  odds: number;
  fits?(field: Field): boolean;
  /** `label` is unique among the keys of the object that the field stands in. */
  add(field: Field, dice: Dice, label: string): unknown;
}

const option =
  (options: (dice: Dice, label: string) => Field['options']): Trait['add'] =>
  (field, dice, label) =>
    Object.assign(field.options, options(dice, label));

const hasOwnKey = ({ options }: Field) => !options.flatten && !options.rest;
const isText = ({ type }: Field) => type.text === 'String';
const isLeaf = ({ type }: Field) => !!type.isLeaf;
const addTransform = (field: Field) => (field.hasTransform = true);
const isStored = (field: Field) => !field.storage;

export function setPath(field: Field, ...path: (string | number)[]) {
  field.path = path;
  field.options.path = path.map((key) => `[${JSON.stringify(key)}]`).join('');
}

function setInitial(field: Field, dice: Dice) {
  const sampling = () => ({
    recursion: { left: 0, isEager: false },
    secrets: '',
    isSecret: !isShown(field, {}),
    // What `omitEmpty` leaves out comes back as the default, inside a default too.
    leaves: ({ options, initial }: Field) => !!options.omitEmpty && !!initial,
  });
  field.initial = () => field.type.sample(dice.at('initial'), sampling());
}

/** What output leaves out must not be required, or it could never be read back. */
function makeDispensable(field: Field) {
  if (isRequired(field)) field.options.optional = true;
}

const NAMES = ['n%', 'N_%', 'abs:%', 'tar.%', '%[0]', 'é"%', '% x'];
/** Names that only one field of an object can have. */
const RARE_NAMES: Record<string, string[]> = { a: ['constructor'], b: ['7'], c: ['toString'] };

/** They are tried in this order, so one may ask about those before it. */
export const TRAITS: Record<string, Trait> = {
  optional: { odds: 0.25, add: option(() => ({ optional: true })) },
  nullable: { odds: 0.15, fits: hasOwnKey, add: option(() => ({ nullable: true })) },
  name: {
    odds: 0.3,
    fits: (field) => hasOwnKey(field) && field.name === undefined,
    add: (field, dice, label) =>
      (field.name = dice.pick([...NAMES, ...(RARE_NAMES[label] ?? [])]).replace('%', label)),
  },
  path: {
    odds: 0.12,
    fits: hasOwnKey,
    add: (field, dice, label) => setPath(field, 'meta', ...dice.pick([[], ['in.ner']]), label),
  },
  'path with an index': {
    odds: 0.06,
    fits: hasOwnKey,
    add: (field, dice, label) => setPath(field, `at${label}`, 0, ...dice.pick([[], ['x']])),
  },
  aliases: {
    odds: 0.15,
    fits: hasOwnKey,
    add: option((_, label) => ({ aliases: [`old${label}`] })),
  },
  tags: {
    odds: 0.15,
    fits: hasOwnKey,
    add: option((dice, label) => ({ tags: { [dice.pick(['db', 'form'])]: `tagged${label}` } })),
  },
  "tags: '-'": {
    odds: 0.07,
    add: option((dice) => ({ tags: { [dice.pick(['db', 'form'])]: '-' } })),
  },
  readOnly: { odds: 0.15, add: option(() => ({ readOnly: true })) },
  writeOnly: { odds: 0.15, add: option(() => ({ writeOnly: true })) },
  groups: { odds: 0.1, add: option(() => ({ groups: ['admin'] })) },
  '@Exclude': {
    odds: 0.1,
    add(field, dice) {
      field.exclude = dice.pick([{}, { toPlainOnly: true }, { toClassOnly: true }] as const);
      if (field.exclude.toPlainOnly) makeDispensable(field);
    },
  },
  description: { odds: 0.05, add: option(() => ({ description: 'About it' })) },
  blank: { odds: 0.05, add: option(() => ({ blank: 'absent' })) },
  repeated: { odds: 0.05, add: option(() => ({ repeated: 'last' })) },
  lineBreaks: { odds: 0.05, add: option(() => ({ lineBreaks: 'lf' })) },
  variable: { odds: 0.03, fits: hasOwnKey, add: option((_, label) => ({ variable: label })) },
  from: { odds: 0.05, add: (field) => (field.options.from = field.property) },
  default: { odds: 0.3, add: setInitial },
  omitEmpty: {
    odds: 0.1,
    fits: hasOwnKey,
    add(field) {
      field.options.omitEmpty = true;
      makeDispensable(field);
    },
  },
  'computed getter': {
    odds: 0.06,
    fits: (field) => hasOwnKey(field) && !field.options.ref,
    add(field, dice) {
      field.storage = 'computed getter';
      setInitial(field, dice);
    },
  },
  'trimming setter': {
    odds: 0.12,
    fits: (field) => isText(field) && isStored(field),
    add(field, dice) {
      field.setter = 'trims';
      field.storage = dice.pick(['accessor', '#private'] as const);
    },
  },
  // As for a password: it is never shown, since what is stored would not read back the same.
  'hashing setter': {
    odds: 0.12,
    fits: (field) => isText(field) && isStored(field) && !field.initial,
    add(field) {
      Object.assign(field, { setter: 'hashes', storage: 'accessor' });
      field.exclude = { toPlainOnly: true };
      makeDispensable(field);
    },
  },
  accessor: { odds: 0.08, fits: isStored, add: (field) => (field.storage = 'accessor') },
  '#private': { odds: 0.08, fits: isStored, add: (field) => (field.storage = '#private') },
  'copying getter': {
    odds: 0.15,
    fits: (field) => isStored(field) && !!field.type.item,
    add: (field) => (field.storage = 'copying getter'),
  },
  '@Transform': { odds: 0.12, fits: isLeaf, add: addTransform },
  '@Transform of a container': {
    odds: 0.12,
    fits: (field) => hasOwnKey(field) && !isLeaf(field),
    add: addTransform,
  },
  constraint: {
    odds: 0.2,
    fits: (field) => !isComputed(field),
    add: (field) => (field.isConstrained = true),
  },
  inherited: { odds: 0.12, add: (field) => (field.parent = 'inherited') },
  redeclared: { odds: 0.06, fits: isStored, add: (field) => (field.parent = 'redeclared') },
};

/** An id is always there and always shown, so it takes only these. */
export const TRAITS_OF_IDS = ['name', 'aliases', 'tags', 'accessor', '#private', 'inherited'];
