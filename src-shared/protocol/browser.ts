/** The server's routes beside the page's own files, relative to the page's base address. */
export const ROUTES = {
  /** The WebSocket that carries the calls. */
  engine: 'api/engine',
  /** PUT, with `batch` and a relative `path`. Answers with the `Source` of the path's first part. */
  upload: 'api/upload',
  /** POST, with a `name`. Answers with a `Target`. */
  target: 'api/target',
  /** GET, with a target's `ticket`. */
  download: 'api/download',
  recent: 'api/recent',
} as const;
