import { presentationOf } from '../../src-solver/methods/catalogue.js';
import { OPTION_NAMES, OPTION_SCHEMA, flagWords, optionApplies, valueText } from '../../src-solver/methods/schema.js';
import type { Report } from '../../src-solver/contract/registration.js';
import { wordingIn } from '../../src-shared/view/summary.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import { type RegisteredStudy, type Space, lengthUnit } from '../../src-shared/view/study.js';
import { type Content, type Html, html, table } from './html.js';

export interface InputIdentity {
  name: string;
  sha256?: string;
}

export type ReportInputs = Partial<Record<Space | `${Space}Mask`, InputIdentity>> & {
  transforms?: readonly InputIdentity[];
};

function size(value: number): string {
  return formatNumber(value, 4);
}

export function inputsTable(study: RegisteredStudy, inputs: ReportInputs): Html {
  const roles = {
    template: 'Template',
    reference: 'Reference',
    templateMask: 'Template mask',
    referenceMask: 'Reference mask',
  };
  const rows = (Object.keys(roles) as (keyof typeof roles)[]).flatMap((role) => {
    const [image, input] = [study[role], inputs[role]];
    if (!image && !input) return [];
    const spacing = image && `${image.grid.spacing.map(size).join(' × ')} ${lengthUnit(image.grid)}`;
    return [
      [
        roles[role],
        input?.name ?? image?.name,
        image?.grid.size.join(' × '),
        spacing,
        html`<code>${input?.sha256}</code>`,
      ],
    ];
  });
  const transforms = (inputs.transforms ?? []).map(({ name, sha256 }) => [
    'Transform',
    name,
    undefined,
    undefined,
    html`<code>${sha256}</code>`,
  ]);
  return table(['Role', 'File', 'Size', 'Spacing', 'SHA-256'], [...rows, ...transforms], 'words');
}

export function settingsTable({ options }: Report): Html {
  const names = OPTION_NAMES.filter((name) => optionApplies(name, options) && options[name] !== undefined);
  const rows = names.map((name) => [
    OPTION_SCHEMA[name].label,
    valueText(name, options[name]),
    html`<code>${flagWords(name, options[name]).join(' ')}</code>`,
  ]);
  return table(['Setting', 'Value', 'On the command line'], rows, 'words');
}

/** The method's own lists, but for those that are empty. */
export function methodTables({ registration: { report }, reference }: RegisteredStudy): Content {
  return (presentationOf(report.method).tables ?? []).map(({ title, rows, shownRows, note }) => {
    const [header, ...body] = shownRows?.(report, wordingIn(lengthUnit(reference.grid))) ?? rows(report);
    const cells = body.map((row) => row.map((cell) => (typeof cell === 'number' ? size(cell) : cell)));
    if (cells.length === 0) return undefined;
    return html`<h2>${title}</h2>
      ${note && html`<p class="note">${note}</p>`} ${table(header.map(String), cells)}`;
  });
}
