# shellcheck shell=bash
# Completion for vibmonctl and vibmond. Commands and options come from the programs' own help, and
# names from the running daemon.

# Offers those of the lines on standard input that fit. They are never expanded.
_vibmon_offer() {
	local line
	while IFS= read -r line; do
		[[ $line != "$cur"* ]] || COMPREPLY+=("$line")
	done
}

# Prints the names of one kind. It takes `program` and `instance` from its caller.
_vibmon_names() {
	local ask=("$program" ${instance:+--instance "$instance"})
	case $1 in
	groups) "${ask[@]}" --json get | sed -n 's/^{"group":"\([^"]*\)".*/\1/p' ;;
	points) "${ask[@]}" --json get "${cur%%.*}" | grep -o '"values":{[^}]*' |
		grep -o '[{,]"[^"]*' | sed "s/^../${cur%%.*}./" ;;
	speeds | sources) "${ask[@]}" --json status | sed "s/.*\"$1\":\[//; s/}\].*//; /^\]/d" |
		grep -o '{"name":"[^"]*' | cut -d '"' -f 4 ;;
	alarms) "${ask[@]}" --json alarms | sed -n 's/^{"name":"\([^"]*\)".*/\1/p' ;;
	esac 2>/dev/null
}

# Prints the names under a heading of the help.
_vibmon_listed() {
	sed -n "/^$1:/,/^\$/s/^  \([a-z0-9-]\+\(, [a-z0-9-]\+\)*\).*/\1/p" <<<"$help" |
		tr -s ', ' '\n'
}

# Completes an argument of the command, by what its line of usage calls it.
_vibmon_argument() {
	case $command:${help%%$'\n'*} in
	*FILE*) _filedir ;;
	*ACTION*) _vibmon_offer < <(_vibmon_listed Actions) ;;
	speed:*) _vibmon_offer < <(_vibmon_names speeds) ;;
	*ALARM*) _vibmon_offer < <(_vibmon_names alarms) ;;
	*SOURCE*) _vibmon_offer < <(_vibmon_names sources) ;;
	*POINT*)
		if [[ $cur =~ ^[[:alnum:]_-]+\. ]]; then
			_vibmon_offer < <(_vibmon_names points)
		else
			_vibmon_offer < <(_vibmon_names groups)
			compopt -o nospace 2>/dev/null
		fi
		;;
	*CHANNEL* | *METER* | learn:*) _vibmon_offer < <(_vibmon_names groups) ;;
	esac
}

# Sets `command` and `instance` from the words before the cursor.
_vibmon_read_line() {
	local i
	for ((i = 1; i < cword; i++)); do
		case ${words[i]} in
		--instance) instance=${words[++i]} ;;
		--instance=*) instance=${words[i]#*=} ;;
		-*) ;;
		*) [[ $command || $program != *vibmonctl ]] || command=${words[i]} ;;
		esac
	done
}

_vibmon() {
	local cur prev words cword program=$1 command='' instance='' help placeholder=''
	_init_completion || return
	_vibmon_read_line
	help=$("$program" ${command:+"$command"} --help 2>/dev/null)
	if [[ $prev =~ ^--[a-z0-9-]+$ && $help =~ $'\n  '$prev\ ([A-Z_]+) ]]; then
		placeholder=${BASH_REMATCH[1]}
	fi

	if [[ $placeholder == FILE ]]; then
		_filedir
	elif [[ $placeholder == DIR ]]; then
		_filedir -d
	elif [[ $placeholder ]]; then
		return
	elif [[ $cur == -* || $program != *vibmonctl ]]; then
		_vibmon_offer < <(grep -oE '^  --[a-z0-9-]+(, --[a-z0-9-]+)*' <<<"$help" | grep -o -e '--[a-z0-9-]*')
	elif [[ $command ]]; then
		_vibmon_argument
	else
		_vibmon_offer < <(_vibmon_listed Commands)
	fi
}

complete -F _vibmon vibmonctl vibmond
