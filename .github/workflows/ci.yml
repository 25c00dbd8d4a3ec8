name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install the oldest supported Rust
        run: |
          rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt
          rustup default 1.95
      - run: .ci/run
      # These would take `.ci/run` past 25 minutes on two cores.
      - run: RUSTDOCFLAGS="-D warnings" cargo doc --workspace --no-deps
      - run: xtask/check-install crates
      - uses: actions/upload-artifact@v4
        with:
          name: manual-and-r-package
          path: |
            target/book
            target/r/*.tar.gz

  # The program without GSL, and the wheel, for people who have no Rust.
  platforms:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    env:
      PYTHONUTF8: "1"
      # Otherwise Windows would need Visual C++'s runtime to be installed.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install the oldest supported Rust
        run: |
          rustup toolchain install 1.95 --profile minimal
          rustup default 1.95
      - name: Test the program
        run: cargo test --locked --release --package cashfloor --package cashfloor-closedform --no-default-features
      - name: Pack the program with its sample data and its manual
        run: |
          cargo build --locked --release --package cashfloor --no-default-features
          name="cashfloor-$RUNNER_OS-$RUNNER_ARCH"
          mkdir -p "target/stage/$name" target/dist
          cp -R data docs README.md LICENSE-APACHE LICENSE-MIT "target/stage/$name"
          if [ "$RUNNER_OS" = Windows ]; then
            cp target/release/cashfloor.exe "target/stage/$name"
            (cd target/stage && 7z a "../dist/$name.zip" "$name")
          else
            cp target/release/cashfloor "target/stage/$name"
            tar -czf "target/dist/$name.tar.gz" -C target/stage "$name"
          fi
          "target/stage/$name/cashfloor" validate
      - name: Build and test the wheel
        run: |
          python -m venv target/python
          source target/python/*/activate
          pip install -r xtask/python/requirements.txt -r xtask/python/requirements-checks.txt
          maturin build --locked --release --manifest-path crates/python/Cargo.toml --out target/dist
          pip install --no-deps target/dist/*.whl
          cd crates/python && pytest
      - uses: actions/upload-artifact@v4
        with:
          name: cashfloor-${{ runner.os }}-${{ runner.arch }}
          path: target/dist
