import { type Html, html } from './html.js';
import { REPORT_STYLE } from './report-style.js';

/** One HTML file that needs nothing else: no script, no font and no network. */
export function reportPage(subject: string, content: Html): string {
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; img-src data:; style-src 'unsafe-inline'"
        />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>MongeReg report: ${subject}</title>
        ${REPORT_STYLE}
      </head>
      <body>
        <main>${content}</main>
      </body>
    </html>`;
  return `${page.source}\n`;
}
