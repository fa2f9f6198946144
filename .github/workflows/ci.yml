name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    # Debian has the Chromium and the other programs that the tests use as ordinary packages.
    container: node:22-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
      - run: scripts/check-install
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: artifacts/package/release/*.nupkg
