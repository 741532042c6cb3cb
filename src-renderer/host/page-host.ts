import type { Host } from '../../src-shared/protocol/host.js';

export type PageHost = Host<DataTransfer, File>;
