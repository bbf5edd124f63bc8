name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: echo "NODE24=$(command -v node)" >>"$GITHUB_ENV"
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - run: .ci/run
