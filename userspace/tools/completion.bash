# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Completion for every command of lp55kit. The words come from the command's own --help.

# The words that can follow an option. None means a file.
_lp55kit_values() {
	local option=$1 help=$2 entry
	case $option in
	--chip) echo lp5521 lp5523 lp55231 lp5562 lp5569 ;;
	--board)
		tr -s ' \n' ' ' <<<"$help" | sed -n -E 's/.*\.dts\), or one of: ([a-z0-9-]+(, [a-z0-9-]+)*).*/\1/p' | tr -d ,
		compgen -f -X '!*.dt@(s|b|bo)' -- "${COMP_WORDS[COMP_CWORD]}"
		;;
	--dimming) echo linear log ;;
	--driver) grep -e '^ *--driver' <<<"$help" | grep -o -w -E 'stock|patched|none' ;;
	--device)
		for entry in "${LP55_SYSFS:-/sys}"/bus/i2c/devices/*/select_engine; do
			[ ! -e "$entry" ] || basename "${entry%/*}"
		done
		;;
	esac
}

_lp55kit() {
	local command=$1 word=$2 previous=$3 help words index
	COMPREPLY=()

	# After "lp55fake --" stands another command.
	for ((index = 1; index < COMP_CWORD; index++)); do
		if [[ ${COMP_WORDS[index]} == -- && $command == *lp55@(fake|vm) ]]; then
			_command_offset $((index + 1))
			return
		fi
	done

	help=$("$command" --help 2>/dev/null) || return
	if [[ $previous == -* ]] && grep -q -E -e "^ +(-., )?$previous(, --[a-z-]+)? [A-Z]" <<<"$help"; then
		words=$(_lp55kit_values "$previous" "$help")
	elif [[ $word == -* ]]; then
		words=$(sed -n -E 's/^ {2,6}(-., )?(--[a-z0-9-]+).*/\2/p' <<<"$help")
	else
		words=$(sed -n -E '/^Commands:/,/^Options:/s/^  ([a-z_]+).*/\1/p' <<<"$help")
		for ((index = 1; index < COMP_CWORD; index++)); do
			! grep -q -x -F -e "${COMP_WORDS[index]}" <<<"$words" || words=
		done
		if [[ -z $words ]]; then
			[[ $help != *engineN* || $previous == engine? ]] || words="engine1 engine2 engine3"
			compopt -o filenames 2>/dev/null
			mapfile -t COMPREPLY < <(compgen -f -- "$word")
		fi
	fi
	mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _lp55kit \
	lp55load lp55ctl lp55asm lp55cc lp55sim lp55pattern mceledpattern lp55d ledplay lp55fake lp55vm \
	lp55edit
