// The report of a pair.
import { takesOption } from '../../src-solver/methods/schema.js';
import { remarksOf, statusOf } from '../../src-shared/view/verdict.js';
import type { Image } from '../../src-solver/image/image.js';
import { hasMap } from '../../src-solver/contract/maps.js';
import { METHOD_MAPS, presentationOf } from '../../src-solver/methods/catalogue.js';
import type { LandmarkPair } from '../../src-solver/contract/registration.js';
import { annotate } from '../../src-shared/annotations/annotate.js';
import type { Annotations } from '../../src-shared/annotations/annotations.js';
import { muHistogram } from '../../src-shared/measure/histogram.js';
import { summaryFacts } from '../../src-shared/view/summary.js';
import { evidenceFacts, formatMu } from '../../src-shared/measure/formats.js';
import { renderView } from '../../src-shared/view/drawing/render.js';
import { ORIENTATION_NOTE } from '../../src-shared/view/slice.js';
import { type RegisteredStudy, SPACES, type Space, lengthUnit } from '../../src-shared/view/study.js';
import type { ViewKind } from '../../src-shared/view/view.js';
import { gallerySheets } from './change-gallery.js';
import { convergenceSvg, histogramSvg } from './charts.js';
import { type Html, embeddedImage, html } from './html.js';
import { methodsParagraph } from './methods.js';
import { reportPage } from './report-page.js';
import {
  type Evidence,
  type NamedRegion,
  type StoredScores,
  diceSection,
  evidenceOf,
  labelSizesSections,
  landmarksSection,
  regionsSection,
} from './report-measurements.js';
import { type ReportInputs, inputsTable, methodTables, settingsTable } from './report-tables.js';
import { foremostChanges, planeSpecs, resultKind } from './selection.js';
import { pairName, viewSheet } from './view-files.js';

export interface ReportExtras {
  inputs?: ReportInputs;
  regions?: readonly NamedRegion[];
  landmarks?: readonly LandmarkPair[];
  /** Whether landmarks steered the registration. */
  guided?: boolean;
  labels?: Partial<Record<Space, Image>>;
  scores?: StoredScores;
}

const PAGE_WIDTH = 900;

async function panes(study: RegisteredStudy, kinds: readonly ViewKind[], annotations?: Annotations): Promise<Html> {
  const specs = kinds.flatMap((kind) => planeSpecs(study, kind));
  const columns = Math.min(3, specs.length);
  const images: Html[] = [];
  for (const spec of specs) {
    const view = renderView(study, {
      ...spec,
      arrowParts: 'split',
      maxPixels: 768,
      arrowCount: columns === 3 ? 14 : 18,
    });
    const svg = await viewSheet(annotate(study, view, annotations), '', PAGE_WIDTH / columns).toSvg(view.title);
    images.push(embeddedImage('svg+xml', svg, view.slice.letters ? `${view.title}, ${view.slice.plane}` : view.title));
  }
  return html`<div class="panes" style="--columns: ${columns}">${images}</div>`;
}

async function chartPanes(study: RegisteredStudy): Promise<[Html, string]> {
  const { report } = study.registration;
  const histogram = muHistogram(study);
  const charts = [embeddedImage('svg+xml', await histogramSvg(histogram), 'Histogram of μ')];
  if (takesOption(report.method, 'tolerance') && report.iterations.length > 0)
    charts.push(embeddedImage('svg+xml', await convergenceSvg(report), 'The residual at each step'));
  const [mean, deviation] = [histogram.mean, histogram.deviation].map(formatMu);
  const caption = `μ over the reference, weighted by mass: mean ${mean}, standard deviation ${deviation}.`;
  return [
    html`<div class="panes" style="--columns: 2">${charts}</div>`,
    charts.length > 1 ? `${caption} Beside it, the residual of the solver.` : caption,
  ];
}

/** The method's own maps, but for one that an earlier figure shows. */
async function otherMaps(study: RegisteredStudy, shown: ViewKind): Promise<[Html, string][]> {
  const parts: [Html, string][] = [];
  for (const { name, label, help } of METHOD_MAPS) {
    if (name !== shown && hasMap(study.registration, name))
      parts.push([
        await panes(study, [name], name === 'change' ? { changes: foremostChanges(study) } : undefined),
        `${label}. ${help}`,
      ]);
  }
  return parts;
}

async function changePanes(study: RegisteredStudy): Promise<[Html, string][]> {
  const title = 'Close-ups of the changes';
  const pictures = await Promise.all(gallerySheets(study, PAGE_WIDTH).map((sheet) => sheet.toSvg(title)));
  if (pictures.length === 0) return [];
  const images = pictures.map((svg) => embeddedImage('svg+xml', svg, title));
  const caption = `${title}, numbered as in the table: those that were kept, and then the surest of the rest. Dismissed changes are left out.`;
  return [[html`<div class="panes" style="--columns: 1">${images}</div>`, caption]];
}

/** The regions and labels that the tables measure. */
function measured({ regions, labels = {} }: ReportExtras): Annotations {
  const overlays = SPACES.flatMap((space) =>
    labels[space] ? [{ kind: 'labels' as const, space, image: labels[space] }] : [],
  );
  return { regions, overlays };
}

async function figures(study: RegisteredStudy, extras: ReportExtras): Promise<Html[]> {
  const result = resultKind(study);
  const parts: [Html, string][] = [
    ...(await changePanes(study)),
    [
      await panes(study, ['template', 'reference', result], measured(extras)),
      `The two inputs, and the template ${result} onto the reference.`,
    ],
    [
      await panes(study, ['difference-before', 'difference-after', 'magnitude']),
      'The difference from the reference before and after, on one scale, and how far each point moves.',
    ],
    [
      await panes(study, ['arrows', 'mesh']),
      'Arrows lead from the template to the reference, against the translation above, which is part of φ. The mesh is a square grid on the template, carried by φ⁻¹; its thick lines are the template’s edges. Red marks inflow (compression) and blue outflow (expansion).',
    ],
    ...(await otherMaps(study, result)),
    await chartPanes(study),
  ];
  return parts.map(
    ([content, caption], at) =>
      html`<figure>
        ${content}
        <figcaption><b>Figure ${at + 1}.</b> ${caption}</figcaption>
      </figure>`,
  );
}

function summary(study: RegisteredStudy, { dice, landmarks }: Evidence): Html {
  const { report } = study.registration;
  const [status, { warnings, note }] = [statusOf(report), remarksOf(report)];
  const { title, caveat } = presentationOf(report.method);
  const facts = [...summaryFacts(report, lengthUnit(study.reference.grid)), ...evidenceFacts(dice, landmarks)];
  return html`<h1>${title}</h1>
    <p>${pairName(study)}</p>
    <p class="status ${status.tone}">${status.text}</p>
    ${warnings.map(({ message }) => html`<p class="warning">${message}</p>`)} ${note && html`<p>${note.message}</p>`}
    <dl>
      ${facts.map(
        ({ label, value, help }) =>
          html`<div title="${help}">
            <dt>${label}</dt>
            <dd>${value}</dd>
          </div>`,
      )}
    </dl>
    ${caveat && html`<p class="note">${caveat}</p>`}`;
}

export async function reportHtml(study: RegisteredStudy, extras: ReportExtras = {}): Promise<string> {
  const { inputs = {}, regions = [], landmarks = [], labels = {}, guided = false } = extras;
  const { report } = study.registration;
  const { references = [] } = presentationOf(report.method);
  const evidence = evidenceOf(study, landmarks, labels, extras.scores);
  const masks = Boolean(study.templateMask ?? study.referenceMask ?? inputs.templateMask ?? inputs.referenceMask);
  return reportPage(
    pairName(study),
    html`
      ${summary(study, evidence)}
      <h2>Figures</h2>
      ${study.reference.grid.size.length === 3 && html`<p class="note">${ORIENTATION_NOTE}</p>`}
      ${await figures(study, extras)} ${methodTables(study)}
      ${[regionsSection(study, regions), landmarksSection(evidence, guided)]}
      ${[labelSizesSections(study, evidence), diceSection(evidence)]}
      <h2>Methods</h2>
      <p>${methodsParagraph(report, lengthUnit(study.reference.grid), { masks, guidingLandmarks: guided })}</p>
      ${references.map((text, at) => html`<p class="note">[${at + 1}] ${text}</p>`)}
      <h2>Inputs</h2>
      ${inputsTable(study, inputs)}
      <h2>Settings</h2>
      ${settingsTable(report)}
    `,
  );
}
