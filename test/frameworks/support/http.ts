import { once } from 'node:events';
import type { Server } from 'node:http';
import { connect, type AddressInfo } from 'node:net';

/** Small, so that a client has sent an oversized body before the server closes the connection. */
export const MAX_BYTES = 8192;

/** A server that listens on loopback. */
export interface Running {
  url: string;
  close(): Promise<unknown>;
}

export async function running(server: Server, close?: () => Promise<unknown>): Promise<Running> {
  if (!server.listening) await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close() {
      server.closeAllConnections();
      return close?.() ?? once(server.close(), 'close');
    },
  };
}

/** The answer to a request, with its body parsed if it is JSON. */
export async function send({ url }: Running, path: string, init?: RequestInit) {
  const response = await fetch(url + path, { redirect: 'manual', ...init });
  const type = response.headers.get('content-type')?.split(';')[0];
  const text = await response.text();
  const body: any = type?.endsWith('json') ? JSON.parse(text) : text;
  return { status: response.status, type, body };
}

export function typed(type: string, body: BodyInit, headers?: object): RequestInit {
  return { method: 'POST', headers: { 'content-type': type, ...headers }, body };
}

export function json(data: unknown, method = 'POST'): RequestInit {
  return { ...typed('application/json', JSON.stringify(data)), method };
}

export function urlencoded(text: string): RequestInit {
  return typed('application/x-www-form-urlencoded', text);
}

export function multipart(text: string, ...files: [string, Blob][]): RequestInit {
  const body = new FormData();
  for (const [name, value] of [...new URLSearchParams(text), ...files]) body.append(name, value);
  return { method: 'POST', body };
}

/** A multipart body as written, with the boundary `b`. */
export function rawMultipart(...lines: string[]): RequestInit {
  return typed('multipart/form-data; boundary=b', lines.join('\r\n'));
}

export function textFile(name: string, text: string): File {
  return new File([text], name, { type: 'text/plain' });
}

/** Sends `body`, announced as `length` bytes, and hangs up. Resolves to whatever came back. */
export async function hangUp(
  { url }: Running,
  path: string,
  { type, body, length = body.length }: { type: string; body: string; length?: number },
): Promise<string> {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  const head = `POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: ${type}`;
  socket.end(`${head}\r\nContent-Length: ${length}\r\n\r\n${body}`);
  let answer = '';
  for await (const chunk of socket) answer += chunk;
  return answer;
}
