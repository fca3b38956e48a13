# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced by the scripts beside it. It moves to the top of the checkout.
set -euo pipefail
cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.."

# shellcheck disable=SC2034
cache=${LP55_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/lp55kit}

step() {
	printf '\n== %s\n' "$*"
}

# configure FOLDER [CMAKE OPTION]...
configure() {
	local folder=$1 generator=(-G Ninja)
	shift
	[ ! -e "$folder/CMakeCache.txt" ] || generator=()
	cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@" >/dev/null
}

# build FOLDER [TARGET]...
build() {
	local folder=$1
	shift
	if [ -t 1 ]; then
		cmake --build "$folder" --parallel "$(nproc)" ${1:+--target "$@"}
	else
		cmake --build "$folder" --parallel "$(nproc)" ${1:+--target "$@"} | sed '/^\[[0-9]*\/[0-9]*\] /d'
	fi
}

configure_everything() {
	configure build -DLP55_HARNESS=ON -DLP55_TESTS=ON -DLP55_WERROR=ON
}

export passed=$cache/lint

sources() {
	git ls-files --cached --others --exclude-standard -- "$@" | while read -r file; do
		[ ! -f "$file" ] || echo "$file"
	done
}

# once COMMAND...: runs the command unless it has passed with the same standard input.
once() {
	local stamp
	mkdir -p "$passed"
	stamp=$passed/$({ echo "$*" && cat; } | sha256sum | cut -c1-32)
	[ -e "$stamp" ] || { "$@" </dev/null && touch "$stamp"; }
}
