// `npm run dist [FOLDER]`: packages the built app for this system, into release/ or the folder that is named.
import { execFile, spawnSync } from 'node:child_process';
import { readdirSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { promisify } from 'node:util';
import { type Configuration, Platform, build } from 'electron-builder';
import config from '../electron.config.js';
import lock from '../package-lock.json' with { type: 'json' };
import manifest from '../package.json' with { type: 'json' };
import { makeDeb } from './electron/deb.js';
import { bestElectron } from './electron/find.js';
import { RELEASE } from './electron/official.js';

const output = resolve(process.argv[2] ?? 'release');
const stem = join(
  output,
  `${manifest.productName}-${manifest.version}-${Platform.current().buildConfigurationKey}-${process.arch}`,
);

const electron = await bestElectron().catch((error: Error) => {
  console.error(`${error.message}, so there is nothing to package. See docs/desktop.md.`);
  process.exit(1);
});

const configuration = (): Configuration => ({
  ...structuredClone(config),
  electronDist: electron.folder,
  electronVersion: electron.version,
  directories: { ...config.directories, output },
});

/** electron-builder goes on without the packages that it cannot find, as where node_modules is a link. */
function checkPackages(resources: string): void {
  const files = readdirSync(join(resources, 'app.asar.unpacked'), { recursive: true, encoding: 'utf8' });
  const nameOf = (path: string): string => path.split('node_modules/').at(-1)!;
  const packed = new Set(files.map((file) => nameOf(file.replaceAll(sep, '/'))));
  const needed = Object.entries(lock.packages).filter(
    ([path, entry]) => path && !('dev' in entry || 'optional' in entry || 'devOptional' in entry),
  );
  const missing = needed.map(([path]) => nameOf(path)).filter((name) => !packed.has(name));
  if (missing.length === 0) return;
  console.error(
    `The app would not run, since it lacks ${missing.join(', ')}. Run npm ci in this folder, and try again.`,
  );
  process.exit(1);
}

/** The app as a folder that runs where it lies, with its fuses set. This step downloads nothing. */
async function packApp(): Promise<string> {
  let packed = '';
  await build({
    targets: Platform.current().createTarget('dir'),
    config: {
      ...configuration(),
      afterPack({ appOutDir, packager }) {
        packed = appOutDir;
        rmSync(join(packager.getResourcesDir(appOutDir), 'default_app.asar'), { force: true });
        checkPackages(packager.getResourcesDir(appOutDir));
      },
    },
  });
  rmSync(stem, { recursive: true, force: true });
  renameSync(packed, stem);
  return stem;
}

/** The tar of macOS and of Windows writes zip files too. The one that Git's bash puts first on the path does not. */
async function makeArchive(app: string): Promise<string[]> {
  const file = `${stem}.${process.platform === 'linux' ? 'tar.gz' : 'zip'}`;
  const tar =
    process.platform === 'win32' ? join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'tar.exe') : 'tar';
  await promisify(execFile)(tar, ['-a', '-cf', basename(file), basename(app)], { cwd: dirname(app) });
  return [file];
}

/** An installer that cannot be had is no failure, since the archive runs too. */
async function makeInstaller(app: string): Promise<string[]> {
  if (process.platform === 'linux') {
    if (spawnSync('dpkg-deb', ['--version']).error) return leftOut('this system has no dpkg-deb');
    await makeDeb(app, `${stem}.deb`);
    return [`${stem}.deb`];
  }
  const prepackaged = process.platform === 'darwin' ? join(app, `${manifest.productName}.app`) : app;
  return build({ config: configuration(), prepackaged, publish: 'never' }).catch((error: Error) =>
    leftOut(error.message),
  );
}

function leftOut(reason: string): string[] {
  console.error(`There is only an archive, and no installer: ${reason}`);
  return [];
}

const app = await packApp();
const files = await Promise.all([makeInstaller(app), makeArchive(app)]);
console.log(`Made, with Electron ${electron.version}:\n${files.flat().join('\n')}`);
if (electron.version !== RELEASE.version) {
  console.error(`A public release should carry the official Electron ${RELEASE.version} instead.`);
}
