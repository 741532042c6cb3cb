import { type Failure, errorOf } from '../../src-shared/protocol/messages.js';

export const SERVER_GONE = 'The MongeReg server has stopped. Start it again, and open the address that it prints.';

/** The page's base address holds the token. */
export function serverUrl(route: string, query: Record<string, string> = {}): URL {
  const url = new URL(route, document.baseURI);
  url.search = new URLSearchParams(query).toString();
  return url;
}

export async function askServer<Answer>(url: URL, init?: RequestInit): Promise<Answer> {
  const response = await fetch(url, init).catch(() => Promise.reject(new Error(SERVER_GONE)));
  const answer: unknown = await response.json();
  if (!response.ok) throw errorOf(answer as Failure);
  return answer as Answer;
}
