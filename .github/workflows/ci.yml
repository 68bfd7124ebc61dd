name: CI

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    container:
      image: node:20-bookworm
      # The tests make namespaces for a network and for a minimal system.
      options: --privileged
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
      - run: .ci/run

  # A binary loads on systems as new as its builder, so these are the oldest with GStreamer 1.20.
  prebuild:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, ubuntu-22.04-arm, macos-14, windows-2022]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      # It brings the headers of each version of FFmpeg that the plugin is built for.
      - if: runner.os == 'Linux'
        uses: mamba-org/setup-micromamba@v2
      - if: runner.os == 'macOS'
        run: brew install gstreamer ffmpeg pkg-config
      - if: runner.os == 'Windows'
        name: Install GStreamer's runtime and development files
        shell: pwsh
        run: |
          $version = '1.22.12'
          foreach ($name in 'gstreamer-1.0', 'gstreamer-1.0-devel') {
            $file = "$name-msvc-x86_64-$version.msi"
            $path = Join-Path $env:RUNNER_TEMP $file
            curl.exe --fail --silent --show-error --location --retry 3 --output $path `
              "https://gstreamer.freedesktop.org/data/pkg/windows/$version/msvc/$file"
            if ($LASTEXITCODE -ne 0) { throw "Could not download $file" }
            $install = Start-Process msiexec -Wait -PassThru `
              -ArgumentList "/i `"$path`" /qn /norestart ADDLOCAL=ALL INSTALLDIR=C:\gstreamer"
            # 3010 is success with a wish to restart.
            if ($install.ExitCode -notin 0, 3010) { throw "$file ended with $($install.ExitCode)" }
          }
          # The installer sets this too, but the runner's environment is older than that.
          $root = 'C:\gstreamer\1.0\msvc_x86_64'
          Add-Content $env:GITHUB_ENV "GSTREAMER_1_0_ROOT_MSVC_X86_64=$root"
          Add-Content $env:GITHUB_PATH "$root\bin"
      # The plugin's build needs FFmpeg's headers, and jobs need its libraries.
      - if: runner.os == 'Windows'
        uses: mamba-org/setup-micromamba@v2
        with:
          environment-name: ffmpeg
          create-args: --channel conda-forge ffmpeg=7.1
          init-shell: none
      - if: runner.os == 'Windows'
        name: Say where FFmpeg is
        shell: pwsh
        run: |
          $root = Join-Path $env:MAMBA_ROOT_PREFIX 'envs\ffmpeg\Library'
          Add-Content $env:GITHUB_ENV "FFMPEG_DIR=$root"
          # After GStreamer's folder, since this one has a GLib too.
          Add-Content $env:GITHUB_ENV "PATH=$env:PATH;$root\bin"
      - run: npm run prebuilds -- --release
      - run: node examples/demo.js
      - uses: actions/upload-artifact@v4
        with:
          name: prebuild-${{ matrix.os }}
          path: prebuilds

  runtime:
    runs-on: ubuntu-22.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: mamba-org/setup-micromamba@v2
      - run: npm run runtime
      - uses: actions/upload-artifact@v4
        with:
          name: runtime-linux-x64
          path: gst-node-runtime-linux-x64-*.tgz
          if-no-files-found: error

  pack:
    needs: [test, prebuild]
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/download-artifact@v4
        with:
          pattern: prebuild-*
          path: prebuilds
          merge-multiple: true
      - run: npm ci --ignore-scripts && npm run prepare && npm pack --ignore-scripts
      - uses: actions/upload-artifact@v4
        with:
          name: package
          path: '*.tgz'
