// The page of `verify --out`: the schemes side by side, and then the papers' tables. It needs no other file.
import { type Html, embeddedImage, html, table } from '../../figures/html.js';
import { REPORT_STYLE } from '../../figures/report-style.js';
import { errorChartSvg, legendSvg } from './chart.js';
import type { SchemeComparison, Curve, Effort } from '../schemes/comparison.js';
import { type ComputedTable, countNotReproduced, rowStatus, verdictText } from './computed-table.js';
import { type Row, formatFigure, orderOf } from '../table.js';

function curveRow({ scheme, measurements }: Curve, sizes: number[]): string[] {
  const errors = sizes.map((size) => measurements.find(({ cells }) => cells === size)?.error.toExponential(1) ?? '–');
  const last = measurements.slice(-2);
  const order =
    last.length < 2
      ? '–'
      : orderOf(
          last.map(({ cells }) => cells),
          last.map(({ error }) => error),
        ).toFixed(1);
  return [scheme, ...errors, order, last.at(-1)?.seconds.toFixed(2) ?? '–'];
}

async function comparisonSection({ problem, description, curves }: SchemeComparison): Promise<Html> {
  const sizes = [...new Set(curves.flatMap(({ measurements }) => measurements.map(({ cells }) => cells)))].sort(
    (a, b) => a - b,
  );
  const [bySize, byTime, legend] = await Promise.all([
    errorChartSvg(curves, 'cells'),
    errorChartSvg(curves, 'seconds'),
    legendSvg(curves),
  ]);
  const head = ['Max error', ...sizes.map((size) => `h = 1/${size}`), 'Last order', 'Last time (s)'];
  return html`<h2>${problem}</h2>
    <p>${description}</p>
    <figure>
      <div class="panes" style="--columns: 2">
        ${embeddedImage('svg+xml', bySize, `${problem}: error against mesh size`)}
        ${embeddedImage('svg+xml', byTime, `${problem}: error against time`)}
      </div>
      ${embeddedImage('svg+xml', legend, 'The line of each scheme')}
    </figure>
    ${table(
      head,
      curves.map((curve) => curveRow(curve, sizes)),
    )}
    ${curves.flatMap(({ scheme, failures }) => failures.map((failure) => html`<p class="note">${scheme}, ${failure}</p>`))}`;
}

function resultCell(row: Row): Html {
  if (row.passed) return html`${rowStatus(row)}`;
  return html`<strong>${rowStatus(row)}</strong>${row.reason && html`<br />${row.reason}`}`;
}

function tableSection({ source, title, note, control, rows, error }: ComputedTable): Html {
  const body = rows.map((row) => [
    row.quantity,
    formatFigure(row.computed),
    row.published === null ? '–' : formatFigure(row.published),
    row.tolerance,
    resultCell(row),
  ]);
  return html`<h3>${source}: ${title}</h3>
    ${error ? html`<p class="warning">${error}</p>` : table(['', 'Computed', 'Published', 'Tolerance', 'Result'], body, 'numbers findings')}
    <p class="note">${note} The tests require this table to reject ${control}.</p>`;
}

export async function verificationPage(
  comparisons: SchemeComparison[],
  effort: Effort,
  all: ComputedTable[],
): Promise<string> {
  const status = all.some(({ passed }) => !passed) ? 'bad' : countNotReproduced(all) > 0 && 'doubtful';
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; img-src data:; style-src 'unsafe-inline'"
        />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>MongeReg verification</title>
        ${REPORT_STYLE}
        <style>
          h3 {
            margin: 32px 0 6px;
            font-size: 15px;
          }
          .findings {
            table-layout: fixed;
          }
          .findings th:first-child {
            width: 25%;
          }
          .findings td:is(:nth-child(2), :nth-child(3)) {
            white-space: nowrap;
          }
          .findings th:nth-child(4) {
            width: 15%;
          }
          .findings :is(th, td):last-child {
            width: 29%;
            padding-left: 24px;
            text-align: left;
            white-space: normal;
          }
        </style>
      </head>
      <body>
        <main>
          <h1>MongeReg verification</h1>
          <p class="status ${status}">${verdictText(all)}</p>
          <p>
            Each scheme solves det D²u = f with Dirichlet data on three problems, with its default options. The error is
            the largest at the scheme's own nodes. Times are processor time on the machine that made this page, and a
            scheme is refined no further once a solve takes ${effort.seconds} s.
          </p>
          ${await Promise.all(comparisons.map(comparisonSection))}
          <h2>The papers' tables</h2>
          <p>
            A matched figure agrees with the paper's. A bounded one is no worse than the paper's figure or claimed
            order, but for the stated margin. One that is ours only is held to a limit of our own. One that is not
            reproduced is a published figure that we miss, or reach only on other terms.
          </p>
          ${all.map(tableSection)}
        </main>
      </body>
    </html>`.source;
}
