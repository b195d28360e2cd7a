import { readFileSync } from 'node:fs';
import { html, raw } from 'hono/html';
import type { Config } from '../config.js';
import type { Words } from '../languages/english.js';

export type Html = ReturnType<typeof html>;

const STYLE = raw(`<style>${readFileSync(new URL('style.css', import.meta.url), 'utf8')}</style>`);

export function layout({ shopName }: Config, words: Words, title: string, content: Html): Html {
  return html`<!doctype html>
    <html lang="${words.language}">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width" />
        <title>${title} · ${shopName}</title>
        ${STYLE}
      </head>
      <body>
        <header>
          <a href="/">${shopName}</a
          ><span
            ><a href="?lang=en" lang="en">English</a> ·
            <a href="?lang=de" lang="de">Deutsch</a></span
          >
        </header>
        <h1>${title}</h1>
        ${content}
      </body>
    </html>`;
}
