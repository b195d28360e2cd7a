import { Module, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { expect } from 'vitest';

/** The document of some controllers, as a client would fetch it. It must be valid OpenAPI. */
export async function documentOf(...controllers: NonNullable<ModuleMetadata['controllers']>) {
  @Module({ controllers })
  class Root {}
  const app = await NestFactory.create(Root, { logger: false, abortOnError: false });
  const build = () =>
    JSON.parse(JSON.stringify(SwaggerModule.createDocument(app, new DocumentBuilder().build())));
  const document = build();
  expect(build()).toEqual(document);
  await app.close();
  await expectValid(document);
  return document;
}

export async function expectValid(document: any) {
  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  validator.resolveRefs();
}

/** What is wrong with a response by one of a document's schemas; `[]` if it fits. */
export function misfits(
  { components }: any,
  schema: object,
  value: unknown,
  validateFormats = true,
) {
  const ajv = addFormats(
    new Ajv({ strict: false, allErrors: true, ownProperties: true, validateFormats }),
  );
  const check = ajv.compile(JSON.parse(JSON.stringify({ ...schema, components }), asJsonSchema));
  return check(value) ? [] : check.errors!.map((error) => `${error.instancePath} ${error.message}`);
}

/** Where OpenAPI 3.0, as Swagger writes it, means something else than JSON Schema. */
function asJsonSchema(_: string, node: any) {
  if (node?.exclusiveMinimum === true) node = { ...node, exclusiveMinimum: node.minimum };
  // A required property that is `writeOnly` is required in requests only.
  if (Array.isArray(node?.required)) {
    node.required = node.required.filter((name: string) => !node.properties?.[name]?.writeOnly);
  }
  return node?.nullable === true ? { anyOf: [{ type: 'null' }, node] } : node;
}
