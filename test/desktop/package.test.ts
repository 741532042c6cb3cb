import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Platform, build } from 'electron-builder';
import { beforeAll, describe, expect, test } from 'vitest';
import config from '../../electron.config.js';
import { projectRoot, scratchFolder } from '../support/data.js';
import { droppedFile, launch } from './launch.js';

const scratch = scratchFolder();
const platformFolder = process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`;
const resources = join(scratch, 'release', platformFolder, 'resources');
const [archive, unpacked] = [join(resources, 'app.asar'), join(resources, 'app.asar.unpacked')];

describe.runIf(process.platform === 'linux')('the package', () => {
  beforeAll(async () => {
    const electronDist = join(scratch, 'electron');
    mkdirSync(electronDist);
    writeFileSync(join(electronDist, 'electron'), '');
    const offline = {
      ...config,
      electronDist,
      electronFuses: null,
      directories: { ...config.directories, output: join(scratch, 'release') },
    };
    await build({
      projectDir: projectRoot,
      targets: Platform.LINUX.createTarget('dir'),
      config: structuredClone(offline),
    });
    // Electron reads the archive as a folder of the same name.
    renameSync(archive, `${archive}.packed`);
    renameSync(unpacked, `${archive}.packed.unpacked`);
    createRequire(import.meta.url)('@electron/asar').extractAll(`${archive}.packed`, archive);
    renameSync(`${archive}.packed.unpacked`, unpacked);
  });

  test('holds no sources, and only the WebAssembly build of sharp', () => {
    expect(readdirSync(archive).sort()).toEqual(['LICENSE', 'assets', 'dist', 'node_modules', 'package.json']);
    expect(readdirSync(join(unpacked, 'node_modules/@img')).filter((name) => name.startsWith('sharp'))).toEqual([
      'sharp-wasm32',
    ]);
    const isUnpacked = (file) => existsSync(join(unpacked, 'dist', file));
    expect(['node/kernel-worker.js', 'desktop/main.js'].map(isUnpacked)).toEqual([true, false]);
  });

  test('registers two files and writes the result', async () => {
    const { host, electron, seen, window } = await launch({ root: archive, userData: join(scratch, 'user') });
    expect((await seen.protocols.mongereg(new Request(window.url))).status).toBe(200);
    const sources = await host.takeFiles(
      ['template', 'reference'].map((role) => droppedFile(join(unpacked, `assets/sample-${role}.png`))),
    );
    const [template, reference] = await Promise.all(
      sources.map((source) => host.call('openImage', { sources: [source] })),
    );
    const run = await host.call('register', {
      inputs: { template: template.image.id, reference: reference.image.id },
      options: {},
    });
    const filePath = join(scratch, 'result');
    electron.dialog.showSaveDialog.mockResolvedValue({ canceled: false, filePath });
    await host.save({ name: 'result', kind: 'folder' }, (target) => host.call('exportResult', { run: run.id, target }));

    expect(seen.engines.map(({ script }) => script)).toEqual([join(unpacked, 'dist/node/engine.js')]);
    expect(JSON.parse(readFileSync(join(filePath, 'result.json'), 'utf8'))).toMatchObject({
      converged: true,
      foldedShare: 0,
    });
    expect(readdirSync(filePath)).toContain('overview.png');
  });
});
