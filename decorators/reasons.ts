// The stable names of issues. docs/errors.md lists them, and a test holds that list to this one.

/** The stable name of a type. */
export type TypeName =
  | 'text'
  | 'number'
  | 'integer'
  | 'boolean'
  | 'date'
  | 'day'
  | 'epoch'
  | 'decimal'
  | 'duration'
  | 'url'
  | 'bytes'
  | 'file'
  | 'enum'
  | 'list'
  | 'tuple'
  | 'object'
  | 'union'
  | 'key'
  | 'value';

/** What an issue can expect: a type, or something of the input as a whole. */
export type Expected =
  TypeName | 'index' | 'json' | 'form' | 'size' | 'request' | 'template' | 'config';

/** All the parameters that issues have. None is the value. */
export interface Params {
  /** An enum's values, or the names to choose from. */
  values: readonly (string | number | boolean | null)[];
  /** How many items a tuple has, or how many documents a file. */
  length: number;
  /** A union's members. */
  members: readonly { expected: TypeName; params: TypeParams }[];
  /** The kind of value that came: `'text'`, `'list'`, `'object'`, `'null'`, a `typeof`, or a built-in such as `'Date'`. */
  got: string;
  /** The most that is allowed. */
  limit: number;
  /** A constraint's arguments: `[3, 20]` for `@Length(3, 20)`. */
  args: readonly unknown[];
  /** Whether the constraint was given a `message` of its own. */
  hasOwnMessage: boolean;
  /** The declared name that an unknown one is nearest to, if any is near. */
  suggestion: string | undefined;
  /** The name of the class, property, variable, encoding or format that the issue is about. */
  name: string;
  /** The properties that identify an item. */
  keys: readonly string[];
  /** What stands between a key and its value. */
  separator: string;
  /** An offset in the text, counted from 0. */
  position: number;
  /** The line that gave the key first, counted from 1. */
  line: number;
  /** The system's code for the failure, such as `'EIO'`. */
  errorCode: string;
  /** The format that a file was read as, where that was a guess from its name and may be the fault. */
  guessedFormat: string;
}

/** What an enum, a tuple or a union says about itself. */
export type TypeParams = Partial<Pick<Params, 'values' | 'length' | 'members'>>;

/** Each issue's name, and the parameters that it always has. */
export interface Reasons {
  // Any type
  missing: never;
  wrongType: 'got';
  malformed: never;
  noUnionMember: never;
  noUnionShape: never;
  constraint: 'args' | 'hasOwnMessage';
  custom: never;

  // Scalars
  notInEnum: 'values';
  notFinite: never;
  notWhole: never;
  notExact: 'limit';
  manyDigits: 'limit';
  noSuchDate: never;
  invalidDate: never;
  lostPlus: never;
  leapSecond: never;
  endOfDay: never;
  namedZone: never;
  fileAsText: never;

  // Keys and lists
  unknownKey: 'suggestion';
  twoSpellings: never;
  twoValues: never;
  equalKeys: never;
  valueAndKeys: never;
  wrongLength: 'length';
  listGap: never;
  unresolvedRef: never;

  // Limits
  tooDeep: 'limit';
  manyFields: 'limit';
  manyBytes: 'limit';
  manyIssues: 'limit';
  manyContainers: 'limit';
  muchMemory: 'limit';
  stackOverflow: never;
  cycle: never;

  // Writing
  notJson: 'got';
  fileAsJson: never;
  keyNotText: never;
  sameKeyText: never;
  restShadowsField: never;
  notVariant: 'values';

  // Changing
  targetNotObject: 'got';
  notTwoObjects: 'got';
  otherKey: never;
  brokenKey: never;
  foreignKeyDiffers: 'name';
  repeatedItem: 'keys';
  unknownItem: never;
  maskSentBack: never;
  changedMeanwhile: never;
  valuesDiffer: never;
  kindsDiffer: never;
  notField: 'name' | 'suggestion';
  lockedField: never;
  reservedKey: never;
  notContainer: 'got';
  notIndex: never;
  indexOutOfRange: 'limit';
  indexTooFar: 'limit';
  throughRef: never;
  missingParent: never;

  // Forms
  unindexedItem: never;
  jsonAsForm: never;
  badJsonKey: never;

  // Requests
  contentType: never;
  unknownCharset: never;
  wrongCharset: 'name';
  compressedBody: never;
  cutOffBody: never;
  emptyJson: never;
  cutOffJson: never;
  badJson: never;
  badBoundary: never;
  badMultipart: never;
  badPartName: never;
  longPartHeaders: never;

  // A server's own parsers
  serverBytes: never;
  serverFields: never;
  serverNesting: never;
  serverEncoding: never;
  badCompression: never;
  badPathEscape: never;
  unexpectedFile: never;

  // fieldtag/data
  notText: 'got';
  notTypedText: 'got';
  unknownPrefix: 'values';
  keysNotText: never;
  longKeys: 'limit';
  holdsSeparator: never;
  missingSeparator: 'separator';
  repeatedKey: never;
  openPlaceholder: 'position';
  emptyPlaceholder: never;
  unfilledPlaceholder: never;

  // fieldtag/config
  missingFile: never;
  folder: never;
  forbiddenFile: never;
  unreadableFile: 'errorCode';
  legacyEncoding: never;
  mixedEncodings: never;
  brokenEncoding: 'name';
  singleValue: never;
  secondDocument: never;
  unpickedDocument: never;
  missingDocument: 'length';
  invalidText: 'name';
  tabIndent: never;
  oddIndent: never;
  oddSpace: never;
  misaligned: never;
  unindented: never;
  openQuote: never;
  openBracket: 'name';
  missingComma: never;
  badEscape: never;
  reservedStart: never;
  twoKeys: never;
  missingColon: never;
  strayText: never;
  badDirective: never;
  badAnchor: never;
  badTag: never;
  bareWord: never;
  textAroundJson: never;
  complexKey: never;
  badMerge: never;
  unknownAnchor: never;
  aliasCycle: never;
  duplicateKey: 'line';
  manyAliased: 'limit';
  manyValues: 'limit';
  parserDepth: never;
  unresolvedTag: never;
  notAssignment: never;
  gluedHash: never;
  duplicateVariable: 'line';
  unknownVariable: 'suggestion';
  variableOnly: never;
  unsetVariable: 'name';
  emptyVariable: 'name';
  unsetAfterDollar: never;
  badReference: never;
  variableCycle: never;
  longExpansion: 'limit';
}

/** The stable name of an issue. */
export type Reason = keyof Reasons;

/** The parameters of one reason. Those that it may lack can be read too, so few callers need to narrow. */
export type ParamsOf<R extends Reason> = Readonly<Pick<Params, Reasons[R]> & Partial<Params>>;
