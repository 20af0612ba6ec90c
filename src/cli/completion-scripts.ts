/** A flag or a positional argument. */
export interface Slot {
  readonly name: string;
  readonly description: string;
  /** Its value: one of some words, a path, any text, or none. */
  readonly takes: readonly string[] | 'path' | 'text' | undefined;
}

export interface Command {
  /** Its name, then its aliases. */
  readonly names: readonly string[];
  readonly description: string;
  readonly positionals: readonly Slot[];
  /** True if the last positional argument may be repeated. */
  readonly variadic: boolean;
  readonly flags: readonly Slot[];
}

const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** `/` stands for a path, and the empty text for a value that cannot be guessed. */
function bashValue({ takes }: Slot): string {
  if (typeof takes !== 'object') return takes === 'path' ? '/' : "''";
  return quote(takes.map((word) => word.replace(/[^\w-]/g, '\\$&')).join(' '));
}

function bashCase({ names, positionals, variadic, flags }: Command): string {
  const valued = flags.filter(({ takes }) => takes);
  return `    ${names.join('|')})
      flags=${quote(flags.map(({ name }) => `--${name}`).join(' '))}
      valued=(${valued.map((flag) => `--${flag.name} ${bashValue(flag)}`).join(' ')})
      places=(${positionals.map(bashValue).join(' ')})
      rest=${variadic ? bashValue(positionals[positionals.length - 1]) : "''"} ;;`;
}

/** It needs neither the bash-completion package nor a bash newer than 3.2. */
export function bashScript(commands: readonly Command[]): string {
  return `# Completion for maude-slice. Load it with: source <(maude-slice completion bash)
_maude_slice() {
  local current=\${COMP_WORDS[COMP_CWORD]} flags= rest= offer= pending= place=0 i j word
  local -a valued=() places=()
  COMPREPLY=()
  case \${COMP_WORDS[1]} in
${commands.map(bashCase).join('\n')}
  esac
  # Bash splits words at = and :, so a word is a new argument only if a space comes before it.
  local line=\${COMP_LINE#*"\${COMP_WORDS[0]}"}
  line=\${line#*"\${COMP_WORDS[1]}"}
  for ((i = 2; i <= COMP_CWORD; i++)); do
    word=\${COMP_WORDS[i]}
    if [[ $line == [[:space:]]* ]]; then
      if [[ $pending == yes ]]; then
        pending=
      elif [[ $word == --* ]]; then
        offer=
        for ((j = 0; j < \${#valued[@]}; j += 2)); do
          [[ \${valued[j]} == "$word" ]] && pending=yes offer=\${valued[j + 1]}
        done
      else
        offer=\${places[place]-$rest}
        place=$((place + 1))
      fi
    elif [[ $word == = ]]; then
      pending=
    fi
    line=\${line#*"$word"}
  done
  [[ $current == = ]] && current=
  if ((COMP_CWORD == 1)); then
    offer=${quote(`${commands.map(({ names }) => names[0]).join(' ')} --help --version`)}
  elif [[ $current == --* || $current == - ]]; then
    offer=$flags
  fi
  if [[ $offer == / ]]; then
    compopt -o filenames 2>/dev/null
    while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
  else
    local -a words
    read -r -a words <<<"$offer"
    for word in \${words[@]+"\${words[@]}"}; do
      [[ $word == "$current"* ]] && COMPREPLY+=("$word")
    done
  fi
  return 0
}
complete -F _maude_slice maude-slice
`;
}

const zshText = (text: string): string => text.replace(/[\\[\]:]/g, '\\$&');

function zshValue({ name, takes }: Slot): string {
  if (typeof takes !== 'object') return `:${name}:${takes === 'path' ? '_files' : ' '}`;
  return `:${name}:(${takes.map((word) => word.replace(/[^\w-]/g, '\\$&')).join(' ')})`;
}

function zshCase({ names, positionals, variadic, flags }: Command): string {
  const specs = [
    ...flags.map((flag) => {
      const description = `[${zshText(flag.description)}]`;
      return flag.takes
        ? `*--${flag.name}=${description}${zshValue(flag)}`
        : `--${flag.name}${description}`;
    }),
    ...positionals.map(
      (slot, i) => (variadic && i === positionals.length - 1 ? '*' : '') + zshValue(slot),
    ),
  ];
  return `    (${names.join('|')})\n      _arguments \\\n        ${specs.map(quote).join(' \\\n        ')} ;;`;
}

export function zshScript(commands: readonly Command[]): string {
  return `#compdef maude-slice
# Load it, after compinit, with: source <(maude-slice completion zsh)
_maude-slice() {
  if ((CURRENT == 2)); then
    local -a subcommands=(
      ${commands.map(({ names, description }) => quote(`${names[0]}:${description}`)).join('\n      ')}
    )
    _describe command subcommands || compadd -- --help --version
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${commands.map(zshCase).join('\n')}
  esac
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then
  _maude-slice "$@"
else
  compdef _maude-slice maude-slice
fi
`;
}
