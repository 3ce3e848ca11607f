name: tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tox:
    name: ${{ matrix.env }}, Python ${{ matrix.python }}, ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.11", env: "py,wheel" }
          - { os: ubuntu-latest, python: "3.11", env: "full" }
          - { os: ubuntu-latest, python: "3.13", env: "py" }
          - { os: ubuntu-latest, python: "3.14", env: "portable,wheel" }
          - { os: ubuntu-latest, python: "3.11", env: "lowest" }
          - { os: windows-latest, python: "3.12", env: "portable,wheel" }
          - { os: macos-latest, python: "3.12", env: "portable,wheel" }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y --no-install-recommends octave
      - run: python -m pip install tox
      - run: python -m tox -e "${{ matrix.env }}"
