import { BadRequestException, ForbiddenException, HttpException } from '@nestjs/common';
import type { ArgumentMetadata, PipeTransform, ValidationPipeOptions } from '@nestjs/common';
import * as transformer from 'class-transformer';
import * as validator from 'class-validator';
import ts from 'typescript';

// DTOs as teams really write them, as source text, so that each compiler setting can have its turn.

const PRELUDE = `
class Span { @IsInt() from: number; @IsOptional() @IsInt() to?: number; note?: string; }
class Bare { x: number; }
class Shape { @IsString() kind: string; }
class Circle extends Shape { @IsNumber() r: number; }
class Decimal { constructor(public text = '0') {} toString() { return this.text; } }
enum Status { On = 'on', Off = 'off' }
const parse = ({ value }) => (typeof value === 'string' && value.startsWith('{') ? plainToInstance(Span, JSON.parse(value)) : value);
const shapes = (keepDiscriminatorProperty) => ({
  discriminator: { property: 'kind', subTypes: [{ name: 'circle', value: Circle }, { name: 'bare', value: Bare }] },
  keepDiscriminatorProperty,
});
`;

const SPANS = [{ from: 1 }, { from: 'x' }, { from: 1, note: 'n', more: 1 }, {}];
const DAY = '2031-03-04T05:06:07.000Z';

/** A property called `$`, with values that a client might send for it. */
export const INPUTS: Record<string, [source: string, ...values: unknown[]]> = {
  undecorated: ['$?: string;', 'a', 1],
  'undecorated default': ['$: number = 5;', 1],
  allowed: ['@Allow() $: any;', 'a', { a: [1] }],
  text: ['@IsString() @Length(2, 4) $: string;', 'ab', 'a', 4021, ''],
  'optional text': ['@IsOptional() @IsString() $?: string;', 'ab', 4021, '', ['a']],
  'only optional': ['@IsOptional() $?: string;', 'a', 1],
  whole: ['@IsInt() @Min(1) $: number = 1;', 2, 0, '2', 1.5, 'x'],
  flag: ['@IsOptional() @IsBoolean() $?: boolean;', true, 'false', 'true', 1],
  status: ['@IsOptional() @IsEnum(Status) $?: Status;', 'on', 'x', ''],
  'date text': ['@IsDateString() $: Date;', DAY, 'x'],
  date: ['@IsDate() $: Date;', DAY, 1e12, 'x'],
  'typed date': ['@Type(() => Date) @IsDate() $: Date;', DAY, 1e12, 'x', 'March 4, 2031 UTC'],
  'typed number': ['@Type(() => Number) @IsInt() @Min(1) $: number;', 2, '2', '', 'x', true],
  'typed flag': ['@Type(() => Boolean) @IsBoolean() $: boolean;', true, 1, 'false', 'true'],
  'typed text': ['@Type(() => String) @IsString() $: string;', 'a', 4021, true],
  'typed list': [
    '@IsArray() @Type(() => Number) @IsInt({ each: true }) $: number[];',
    [1, '2'],
    '1',
    [],
  ],
  'list of lists': ['@IsArray() @Type(() => Number) $: number[][];', [[1, '2'], []], [1]],
  texts: ['@IsOptional() @IsString({ each: true }) $?: string[];', ['a'], 'a', [1], []],
  set: ['@IsOptional() @Type(() => Set) $?: Set<string>;', ['a']],
  'typed set': [
    '@IsOptional() @ValidateNested() @Type(() => Span) $?: Set<Span>;',
    [SPANS[0]],
    [SPANS[1]],
  ],
  map: [
    '@IsOptional() @ValidateNested() @Type(() => Span) $?: Map<string, Span>;',
    { a: SPANS[0] },
    { a: SPANS[1] },
  ],
  buffer: ['@IsOptional() @Type(() => Buffer) $?: Buffer;', 'ab'],
  object: ['@IsObject() $: Record<string, unknown>;', { a: { b: 1 } }, 'a', []],
  nested: ['@ValidateNested() @Type(() => Span) $: Span;', ...SPANS, 'a', [SPANS[0]]],
  'nested list': [
    '@IsArray() @ValidateNested({ each: true }) @Type(() => Span) $: Span[];',
    SPANS,
    [SPANS[0]],
    ['a'],
    SPANS[0],
  ],
  'nested lists': [
    '@IsOptional() @ValidateNested({ each: true }) @Type(() => Span) $?: Span[][];',
    [[SPANS[0]]],
    [[SPANS[1]]],
  ],
  'no @Type': ['@IsOptional() @ValidateNested() $?: Span;', ...SPANS],
  'no @Type on a list': [
    '@IsOptional() @ValidateNested({ each: true }) $?: Span[];',
    [SPANS[0]],
    [SPANS[1]],
    ['a'],
  ],
  'no @ValidateNested': ['@IsOptional() @Type(() => Span) $?: Span;', ...SPANS],
  'bare class': ['@IsOptional() @ValidateNested() @Type(() => Bare) $?: Bare;', { x: 1 }, 'a'],
  'open @Type': [
    '@IsOptional() @ValidateNested() @Type((o) => (o.object.$?.r ? Circle : Shape)) $?: Shape;',
    { kind: 'a' },
    { kind: 'a', r: 'x' },
  ],
  discriminated: [
    '@IsOptional() @ValidateNested() @Type(() => Shape, shapes(true)) $?: Shape;',
    { kind: 'circle', r: 1 },
    { kind: 'circle' },
    { kind: 'bare', x: 1 },
    { kind: 'other' },
  ],
  trimmed: [
    '@Transform(({ value }) => value?.trim()) @IsOptional() @Length(1, 2) $?: string;',
    ' a ',
    ' ',
    1,
  ],
  split: [
    "@Transform(({ value }) => (typeof value === 'string' ? value.split(',') : value)) @IsOptional() @IsArray() $?: string[];",
    'a,b',
    ['a'],
    1,
  ],
  'parsed flag': [
    "@Transform(({ value }) => value === 'true' || value === true) @IsBoolean() $: boolean;",
    'true',
    'no',
    true,
  ],
  'parsed number': [
    '@Transform(({ value }) => parseInt(value)) @IsInt() $: number;',
    '12px',
    3,
    'x',
  ],
  'parsed JSON': [
    '@IsOptional() @Transform(parse) @ValidateNested() @Type(() => Span) $?: Span;',
    '{"from":1}',
    '{"from":"x"}',
    SPANS[0],
  ],
  forbidding: [
    "@Transform(({ value }) => { if (value === 'no') throw new ForbiddenException(); return value; }) @IsOptional() $?: string;",
    'no',
    'a',
  ],
  'exposed default': [
    "@Expose() @Transform(({ value }) => value === 'yes') @Allow() $: boolean = true;",
    'yes',
    'no',
  ],
  excluded: ['@Exclude() $?: string;', 'a'],
  grouped: ["@Expose({ groups: ['admin'] }) @IsOptional() @IsString() $?: string;", 'a', 1],
  versioned: ['@Expose({ since: 2 }) @IsOptional() @IsString() $?: string;', 'a', 1],
  'checked in a group': [
    "@IsIn(['a'], { groups: ['admin'], message: 'no $value' }) $?: string;",
    'a',
    'b',
  ],
  conditional: [
    "@ValidateIf((o) => o.mode === 'strict') @IsString() @MinLength(2) $?: string;",
    'ab',
    'a',
    1,
  ],
  'never checked': [
    '@ValidateIf(() => false) @ValidateNested() @Type(() => Span) $?: Span;',
    ...SPANS,
  ],
  defined: ['@IsDefined() @IsNotEmpty() $: string | null;', 'a', ''],
};

/** A property called `$`, with expressions for what an entity might hold in it. */
export const OUTPUTS: Record<string, [source: string, ...held: string[]]> = {
  undecorated: [
    '$: any;',
    '1',
    'new Date(0)',
    '[new Span()]',
    '{ a: [null] }',
    'NaN',
    'new Error("a")',
  ],
  excluded: ['@Exclude() $: string;', '"a"'],
  'hidden on output': ['@Exclude({ toPlainOnly: true }) $: string;', '"a"'],
  renamed: ["@Expose({ name: 'outer_$' }) $: string;", '"a"', '1'],
  grouped: ["@Expose({ groups: ['admin'] }) $: string;", '"a"'],
  versioned: ['@Expose({ since: 2, until: 3 }) $: string;', '"a"'],
  number: [
    '@Type(() => Number) $: number;',
    '1',
    '"19.90"',
    'new Decimal("1.5")',
    '[["1"]]',
    '"x"',
  ],
  flag: ['@Type(() => Boolean) $: boolean;', '1', '0', 'true'],
  text: ['@Type(() => String) $: string;', '1', 'new Decimal("1.5")'],
  date: ['@Type(() => Date) $: Date;', 'new Date(0)', '"2031-03-04"', '0'],
  row: [
    '@Type(() => Secret) $: Secret;',
    '{ a: 1, key: 2 }',
    'new Secret()',
    '[{ key: 2 }]',
    '"a"',
    'Promise.resolve({ key: 2 })',
  ],
  'bare class': ['@Type(() => Bare) $: Bare;', '{ x: 1 }', 'new Bare()'],
  'no @Type': ['@ValidateNested() $: Secret;', 'new Secret()', '{ key: 2 }'],
  set: ['@Type(() => Set) $: Set<number>;', 'new Set([1])'],
  map: ['@Type(() => Secret) $: Map<string, Secret>;', 'new Map([["a", new Secret()]])'],
  discriminated: [
    '@Type(() => Shape, shapes(false)) $: Shape[];',
    '[Object.assign(new Circle(), { r: 1 })]',
    '[new Bare()]',
  ],
  transformed: ['@Transform(({ value }) => `<${value}>`) $: any;', '1'],
  'from a sibling': ['@Expose() @Transform(({ obj }) => obj.mode) $: any;', '1'],
  awaited: ['@Transform(async ({ value }) => value) $: any;', '1'],
  getter: ['@Expose() get $() { return this.mode; } set $(value) {}', '1'],
  method: ['@Expose() get$() { return new Secret(); }', '1'],
};

export const PIPE_OPTIONS: ValidationPipeOptions[] = [
  { whitelist: true },
  { whitelist: true, forbidNonWhitelisted: true },
  { groups: ['admin'] },
  { groups: ['admin'], always: true },
  { strictGroups: true },
  { skipMissingProperties: true },
  { skipNullProperties: true },
  { skipUndefinedProperties: true },
  { stopAtFirstError: true },
  { dismissDefaultMessages: true },
  { disableErrorMessages: true },
  { forbidUnknownValues: true },
  { errorHttpStatusCode: 422 },
  { errorFormat: 'grouped' },
  { maxErrorMessagesLength: 20 },
  { validateCustomDecorators: true },
  { enableDebugMessages: true },
  { transformerPackage: transformer, validatorPackage: validator },
  {
    validationError: { target: false, value: false },
    exceptionFactory: (errors) => new BadRequestException(errors.map(({ property }) => property)),
  },
  { transformOptions: { enableImplicitConversion: true } },
  { transformOptions: { exposeDefaultValues: true } },
  { transformOptions: { exposeUnsetFields: false } },
  { transformOptions: { excludeExtraneousValues: true } },
  { transformOptions: { strategy: 'excludeAll' } },
  { transformOptions: { groups: ['admin'] } },
  { transformOptions: { version: 1 } },
  { transformOptions: { excludePrefixes: ['p0'] } },
  { transformOptions: { ignoreDecorators: true } },
  { transformOptions: { enableCircularCheck: true, targetMaps: [] } },
];

export const SERIALIZER_OPTIONS: transformer.ClassTransformOptions[] = [
  {},
  { groups: ['admin'] },
  { version: 1 },
  { version: 2 },
  { strategy: 'excludeAll' },
  { excludeExtraneousValues: true },
  { excludePrefixes: ['mo'] },
  { exposeUnsetFields: false },
  { enableImplicitConversion: true },
  { enableCircularCheck: true },
  { ignoreDecorators: true },
];

/** As tsc compiles a Nest project, for old and new targets; and as esbuild and tsx do. */
export const COMPILERS: Record<string, ts.CompilerOptions> = {
  metadata: { emitDecoratorMetadata: true, useDefineForClassFields: false },
  'metadata and class fields': { emitDecoratorMetadata: true, useDefineForClassFields: true },
  'no metadata': { useDefineForClassFields: false },
};

const SCOPE = { ...validator, ...transformer, ForbiddenException };

/** A class with these properties, called `p0`, `p1` and so on, and a way to evaluate code beside it. */
export function compile(
  sources: string[],
  compiler: string,
): { Dto: any; evaluate(code: string): any } {
  const properties = sources.map((source, i) => source.replace(/\$(?!\{|value)/g, `p${i}`));
  const program = `${PRELUDE}
    class Secret { a = 1; @Exclude() key = 2; }
    class Dto { mode?: string; ${properties.join('\n')} }`;
  const { outputText } = ts.transpileModule(program, {
    compilerOptions: {
      target: ts.ScriptTarget.ES2022,
      experimentalDecorators: true,
      ...COMPILERS[compiler],
    },
  });
  const names = Object.keys(SCOPE).filter(
    (name) => name !== 'default' && outputText.includes(name) && /^\w+$/.test(name),
  );
  const body = `${outputText}; return { Dto, evaluate: (code) => eval('(' + code + ')') };`;
  return new Function(...names, body)(...names.map((name) => Reflect.get(SCOPE, name)));
}

/** What a handler would get, with the class of each object, or else what the client would. */
export async function outcomeOf(pipe: PipeTransform, input: unknown, metadata: ArgumentMetadata) {
  try {
    return { status: 200, value: await pipe.transform(structuredClone(input), metadata) };
  } catch (error) {
    if (error instanceof HttpException)
      return { status: error.getStatus(), value: error.getResponse() };
    return { status: 500, value: String(error) };
  }
}

/** A value as comparable data. `undefined` counts as absent. */
export function spelled(value: any): unknown {
  if (typeof value !== 'object' || value === null) return Number.isNaN(value) ? 'NaN' : value;
  if (Array.isArray(value)) return value.map(spelled);
  if (value instanceof Date) return `Date ${value.getTime()}`;
  if (Symbol.iterator in value) return { [value.constructor.name]: [...value].map(spelled) };
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const data = Object.fromEntries(entries.sort().map(([key, item]) => [key, spelled(item)]));
  return value.constructor === Object ? data : { [value.constructor.name]: data };
}

/** What a client would get of a serializer's result, once an outer interceptor has awaited it. */
export async function responseOf(serialize: () => any) {
  try {
    const written = serialize();
    for (const key of Object.keys(written)) written[key] = await written[key];
    return { status: 200, value: JSON.parse(JSON.stringify(written)) };
  } catch (error) {
    return { status: 500, value: String(error) };
  }
}
