name: Desktop

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  installers:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - run: npm run build
      - run: npx install-electron

      - name: Smoke test in real Electron
        env:
          MONGEREG_REQUIRE_ELECTRON: '1'
        run: |
          if [ "$RUNNER_OS" = Linux ]; then
            xvfb-run --auto-servernum npx vitest run test/desktop/smoke.test.ts
          else
            npx vitest run test/desktop/smoke.test.ts
          fi

      - name: Build the installers
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: 'false'
        # A deb package must name a home page.
        run:
          npx electron-builder --config electron.config.ts --publish never
          "-c.extraMetadata.homepage=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"

      - uses: actions/upload-artifact@v4
        with:
          name: mongereg-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.AppImage
            release/*.deb
            release/*.dmg
            release/*.exe
