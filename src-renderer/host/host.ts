import { BRIDGE_NAME, type DesktopBridge } from '../../src-shared/protocol/desktop.js';
import { browserHost } from './browser-host.js';
import { desktopHost } from './desktop-host.js';
import type { PageHost } from './page-host.js';

const bridge = Reflect.get(window, BRIDGE_NAME) as DesktopBridge<File> | undefined;

export const host: PageHost = bridge ? desktopHost(bridge) : browserHost();
