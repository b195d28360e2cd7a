import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';
import { median, type Figure } from '../harness.js';
import { order } from '../shapes/order.js';

const PIPES = ['FieldtagPipe', 'ValidationPipe'];
const ROUNDS = 5;
const SECONDS = 2;

/** Requests a second that one Nest endpoint serves on loopback, behind each pipe. */
export async function nestUnderLoad(): Promise<Figure> {
  const server = fork(new URL('server.js', import.meta.url));
  try {
    const [port] = (await once(server, 'message')) as [number];
    const request = {
      method: 'POST' as const,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(order.inputs[0]),
    };
    const rates = PIPES.map((): number[] => []);
    // The first round warms the server up.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [i, pipe] of PIPES.entries()) {
        const url = `http://127.0.0.1:${port}/${pipe}`;
        const expectBody = JSON.stringify({ items: 10, year: 2030 });
        const result = await autocannon({
          ...request,
          url,
          expectBody,
          connections: 10,
          duration: SECONDS,
        });
        assert.equal(result.errors + result.non2xx + result.mismatches, 0);
        if (round > 0) rates[i]!.push(result.requests.average);
      }
    }
    const [own, peer] = rates.map((samples) => Math.round(median(samples))) as [number, number];
    return {
      name: 'NestJS on Express, requests a second: `FieldtagPipe`; `ValidationPipe`',
      value: `${own.toLocaleString('en')}; ${peer.toLocaleString('en')} (${(own / peer).toFixed(1)}×)`,
    };
  } finally {
    server.disconnect();
  }
}
