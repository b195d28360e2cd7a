import fastifyMultipart from '@fastify/multipart';
import express from 'express';
import Fastify from 'fastify';
import { field, t } from 'fieldtag';
import * as forExpress from 'fieldtag/express';
import * as forFastify from 'fieldtag/fastify';
import { json, running, send, typed, type Running } from '../frameworks/support/http.js';
import type { Case } from './cases.js';
import { streamOf } from './inputs.js';

const MB = 1_000_000;

class Stock {
  @field(t.record([Number])) counts!: Record<string, number[]>;
}

class Upload {
  @field(File) scan!: File;
}

async function startExpress(types: forExpress.RequestTypes, bytes?: number) {
  const app = express().post('/', forExpress.bind(types, { limits: { bytes } }));
  return running(app.listen(0, '127.0.0.1'));
}

async function startFastify(types: forFastify.RequestTypes, bytes?: number) {
  const app = Fastify({ bodyLimit: 10 * MB });
  await app.register(fastifyMultipart, { limits: { fileSize: 1000 * MB } });
  app.post('/', { preHandler: forFastify.bind(types, { limits: { bytes } }) }, () => 'bound');
  await app.listen({ port: 0, host: '127.0.0.1' });
  return running(app.server);
}

async function answerToLongKey(server: Running) {
  const counts = { ['k'.repeat(6 * MB)]: Array(100).fill('x') };
  const { status, body } = await send(server, '/', json({ counts }));
  return { status, issues: body.issues.length, isSmall: JSON.stringify(body).length < 100_000 };
}

/** Buffers are not on the heap, so what shows a cut-off is an answer before the upload's end. */
async function answerToUpload(server: Running) {
  const head = '--b\r\nContent-Disposition: form-data; name="scan"; filename="a"\r\n\r\n';
  let sent = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      sent += chunk.length;
      controller.enqueue(chunk);
    },
  });
  const body = streamOf(head, new Uint8Array(MB / 10), 3000, '\r\n--b--').pipeThrough(counter);
  const request = { ...typed('multipart/form-data; boundary=b', body), duplex: 'half' };
  const { status } = await send(server, '/', request);
  return { status, isCutOff: sent < 100 * MB };
}

const SMALL_400 = { status: 400, issues: 100, isSmall: true };
const EARLY_413 = { status: 413, isCutOff: true };

export const SERVER_CASES: Record<string, Case> = {
  'Express: a 6 MB key over 100 bad items': [
    SMALL_400,
    () => startExpress({ body: Stock }).then(answerToLongKey),
  ],
  'Fastify: a 6 MB key over 100 bad items': [
    SMALL_400,
    () => startFastify({ body: Stock }).then(answerToLongKey),
  ],
  'Express: a 300 MB upload': [
    EARLY_413,
    () => startExpress({ body: Upload }, MB).then(answerToUpload),
  ],
  'Fastify: a 300 MB upload': [
    EARLY_413,
    () => startFastify({ body: Upload }, MB).then(answerToUpload),
  ],
};
