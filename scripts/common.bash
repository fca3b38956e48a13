# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced by the scripts beside it. It moves to the top of the checkout.
set -euo pipefail
cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.."

# shellcheck disable=SC2034
cache=${LP55_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/lp55kit}

# took TITLE START: prints the time since SECONDS was START.
took() {
	local elapsed=$((SECONDS - $2))
	printf -- '-- %d:%02d  %s\n' $((elapsed / 60)) $((elapsed % 60)) "$1"
}

# step TITLE COMMAND...
step() {
	local start=$SECONDS
	printf '\n== %s\n' "$1"
	"${@:2}"
	took "$1" "$start"
}

# configure DIRECTORY [CMAKE OPTION]...
configure() {
	local directory=$1 generator=(-G Ninja)
	shift
	[ ! -e "$directory/CMakeCache.txt" ] || generator=()
	cmake -S . -B "$directory" "${generator[@]}" --log-level=WARNING \
		${LP55_WERROR:+"-DLP55_WERROR=$LP55_WERROR"} "$@" >/dev/null
}

# build DIRECTORY [TARGET]...
build() {
	local directory=$1
	shift
	if [ -t 1 ]; then
		cmake --build "$directory" --parallel "$(nproc)" ${1:+--target "$@"}
	else
		cmake --build "$directory" --parallel "$(nproc)" ${1:+--target "$@"} | sed '/^\[[0-9]*\/[0-9]*\] /d'
	fi
}

configure_everything() {
	configure build -DLP55_{USB,GIF,DBUS,PIXELS,EDITOR,FAKES,HARNESS,TESTS}=ON
}

# run_tests DIRECTORY LABEL [CTEST OPTION]...: runs the cases with that label, and lists only those
# that do not pass.
run_tests() {
	local command=(ctest --test-dir "$1" --label-regex "^$2\$" --parallel "$(nproc)"
		--no-tests=error --output-on-failure --no-label-summary --output-junit "$2.xml" "${@:3}")
	if [ -t 1 ]; then
		"${command[@]}" --progress
	else
		"${command[@]}" | sed -E '/^ +Start +[0-9]+: /d; /Test +#[0-9]+: .* Passed +[0-9.]+ sec$/d'
	fi
}

# build_guest [--quick]: the kernel and the patched modules.
build_guest() {
	local kernel
	kernel=$(harness/kernel/build "$@")
	harness/kernel/patched-modules "$kernel" >/dev/null
}

sources() {
	git ls-files --cached --others --exclude-standard -- "$@" | while read -r file; do
		[ ! -f "$file" ] || echo "$file"
	done
}
