name: shadowgl
on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: npm ci
      - run: npx shadowgl doctor --fix
      - run: npx shadowgl test --shard ${{ matrix.shard }}/${{ strategy.job-total }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with: { name: "shadowgl-shard-${{ matrix.shard }}", path: out }

  report:
    needs: test
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: npm ci
      - uses: actions/download-artifact@v4
        with: { pattern: "shadowgl-shard-*", path: shards }
      - run: npx shadowgl report shards --junit out/junit.xml
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with: { name: shadowgl-report, path: out }
