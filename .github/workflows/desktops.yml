# This workflow has never run. On macOS the runner must grant the Accessibility permission, or no key can be pressed.
name: Windows and macOS
on: [push, pull_request, workflow_dispatch]
permissions:
  contents: read
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python installers/bootstrap.py demo
      - run: >-
          python installers/bootstrap.py test --numprocesses 0 -m "slow or not slow"
          tests/desktops tests/core tests/userdata tests/formats tests/test_fixtures.py
