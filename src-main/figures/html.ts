import { escapeMarkup } from '../../src-shared/escape.js';

/** Markup that is safe to embed. Only `html` makes it, so text cannot reach a page unescaped. */
class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Html = Markup;
export type Content = Html | string | number | undefined | false | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return content === undefined || content === false ? '' : escapeMarkup(String(content));
}

export function html(literals: TemplateStringsArray, ...values: Content[]): Html {
  return new Markup(literals.map((literal, at) => literal + sourceOf(values[at])).join(''));
}

/** The first cell of each row is its heading. */
export function table(
  head: readonly string[],
  rows: readonly (readonly Content[])[],
  className: string = 'numbers',
): Html {
  const row = ([first, ...rest]: readonly Content[]): Html =>
    html`<tr>
      <th scope="row">${first}</th>
      ${rest.map((cell) => html`<td>${cell}</td>`)}
    </tr>`;
  return html`<table class="${className}">
    <thead>
      <tr>
        ${head.map((title) => html`<th scope="col">${title}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows.map(row)}
    </tbody>
  </table>`;
}

export function embeddedImage(type: 'png' | 'svg+xml', bytes: Buffer | string, description: string): Html {
  return html`<img src="data:image/${type};base64,${Buffer.from(bytes).toString('base64')}" alt="${description}" />`;
}
