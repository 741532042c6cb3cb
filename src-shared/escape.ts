/** Makes any text safe as the content or a quoted attribute of HTML, SVG or XML. */
export function escapeMarkup(text: string): string {
  // XML has no way to write most control characters, even as entities.
  const printable = text.replace(/(?![\t\n\r])\p{Cc}|\p{Cs}|[\uFFFE\uFFFF]/gu, '\uFFFD');
  return printable.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
