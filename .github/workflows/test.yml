# SPDX-License-Identifier: GPL-2.0-only
name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    container:
      image: debian:12
      # For lp55fake's FUSE mount.
      options: --device /dev/fuse --cap-add SYS_ADMIN --security-opt apparmor=unconfined
    env:
      LP55_CACHE: /var/cache/lp55kit
      LP55_WERROR: 'ON'
      CCACHE_DIR: /var/cache/ccache

    steps:
      - name: Install what the actions need
        run: |
          apt-get update -qq
          apt-get install -qq -y --no-install-recommends ca-certificates git zstd
          git config --system safe.directory '*'

      - uses: actions/checkout@v4

      - name: Install the packages
        id: packages
        run: |
          scripts/packages tools vm tests
          echo "linux=$(dpkg-query -W -f '${Version}' linux-source-6.12)" >>"$GITHUB_OUTPUT"

      - name: Cache the guest's kernel
        uses: actions/cache@v4
        with:
          path: |
            /var/cache/lp55kit/linux-*
            /var/cache/lp55kit/guest-*
          key: kernel-${{ steps.packages.outputs.linux }}-${{ hashFiles('harness/kernel/*.config', 'harness/kernel/*.h') }}

      - name: Cache what was compiled and linted
        uses: actions/cache@v4
        with:
          path: |
            /var/cache/ccache
            /var/cache/lp55kit/tidy
          key: compiled-${{ github.sha }}
          restore-keys: compiled-

      - run: scripts/test
      - run: scripts/lint
      - run: scripts/test sanitize no-unity kasan
