name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          path: provider
      # The schemas and frames are other people's work and are not in this repository.
      # Set the variable EPP_REFERENCE_REPOSITORY to one that holds them; without it the checks fail.
      - uses: actions/checkout@v4
        if: vars.EPP_REFERENCE_REPOSITORY != ''
        with:
          repository: ${{ vars.EPP_REFERENCE_REPOSITORY }}
          token: ${{ secrets.EPP_REFERENCE_TOKEN || github.token }}
          path: reference
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
          cache-dependency-path: provider/**/go.sum
      - run: .ci/run
        working-directory: provider
        env:
          EPP_REFERENCE_DIR: ${{ github.workspace }}/reference

  model:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          path: provider
      - uses: actions/checkout@v4
        if: vars.EPP_REFERENCE_REPOSITORY != ''
        with:
          repository: ${{ vars.EPP_REFERENCE_REPOSITORY }}
          token: ${{ secrets.EPP_REFERENCE_TOKEN || github.token }}
          path: reference
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
          cache-dependency-path: provider/**/go.sum
      - run: sudo apt-get update -qq && sudo apt-get install -y -qq postgresql libxml2-utils
      - run: make model
        working-directory: provider
        env:
          EPP_REFERENCE_DIR: ${{ github.workspace }}/reference
