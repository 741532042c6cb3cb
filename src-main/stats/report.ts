// The report of a finding.
import { formatP } from '../../src-shared/cohort/wording.js';
import type { Finding } from '../../src-shared/protocol/stats.js';
import {
  describeRegions,
  describeSample,
  describeVariable,
  effectBasis,
  questionOf,
  signedPercent,
} from '../../src-shared/cohort/finding-wording.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import { presentationOf } from '../../src-solver/methods/catalogue.js';
import { type Html, embeddedImage, html, table } from '../figures/html.js';
import { reportPage } from '../figures/report-page.js';
import { settingsTable } from '../figures/report-tables.js';
import type { Analysis } from './analyse.js';
import { methodsOf } from './methods.js';
import { findingSheet } from './overview.js';

const MOST_REGIONS = 25;

function regionsSection({ regions, unit, test }: Finding): Html {
  const size = `Size (${unit}${regions[0].peak.length === 3 ? '³' : '²'})`;
  const rows = regions
    .slice(0, MOST_REGIONS)
    .map((region, at) => [
      at + 1,
      region.peak.map((along) => formatNumber(along)).join(', '),
      formatNumber(region.size),
      signedPercent(region.percent),
      formatNumber(region.peakT),
      formatP(region.p),
    ]);
  const more = regions.length > MOST_REGIONS && `These are the largest of ${regions.length}.`;
  return html`<h2>Regions</h2>
    ${table(['Region', `Peak (${unit})`, size, `Effect ${effectBasis(test)}`, 'Peak t', 'p'], rows)}
    <p class="note">${more} A region is found by its large effects, so its mean overstates the true one.</p>`;
}

function subjectsSection({ test, adjust, leftOut }: Finding): Html {
  const variables = [test, ...adjust].map((variable) => [variable.name, describeVariable(variable)]);
  const absent = leftOut.map(({ id, reason }) => [id, reason]);
  return html`<h2>Variables</h2>
    ${table(['Column', 'Read as'], variables, 'words')}
    ${
      absent.length > 0 &&
      html`<h2>Left out</h2>
        ${table(['Id', 'Reason'], absent, 'words')}`
    }`;
}

export async function findingReport(analysis: Analysis): Promise<string> {
  const { finding, members } = analysis;
  const title = questionOf(finding);
  const { references = [] } = presentationOf(members.summary.method);
  return reportPage(
    title,
    html`<h1>${title}</h1>
      <p>${describeSample(finding)}. ${describeRegions(finding)}</p>
      ${finding.notes.map((note) => html`<p class="note">${note}</p>`)}
      ${finding.warnings.map(({ message }) => html`<p class="warning">${message}</p>`)}
      <figure>${embeddedImage('svg+xml', await findingSheet(analysis, false).toSvg(title), title)}</figure>
      ${finding.regions.length > 0 && regionsSection(finding)}
      <h2>Methods</h2>
      <p>${methodsOf(finding, members.summary)}</p>
      ${references.map((text) => html`<p class="note">The registration: ${text}</p>`)} ${subjectsSection(finding)}
      <h2>Settings of the registration</h2>
      ${settingsTable(members.summary)}`,
  );
}
