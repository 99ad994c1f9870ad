import type { Command, Option } from 'commander';
import { Flag } from './flags.js';

// Completion scripts for shells, made from the commands' own definitions.
export const SHELLS = ['bash', 'zsh', 'fish'] as const;

const flagsOf = (command: Command): Option[] =>
  command
    .createHelp()
    .visibleOptions(command)
    .filter(({ long }) => long);
const takesValue = ({ required, optional }: Option): boolean => required || optional;
const choices = (option: Option): string => (option instanceof Flag ? option.offers.join(' ') : '');
const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

function bash({ commands }: Command): string {
  const cases = commands.map((command) => {
    const flags = flagsOf(command);
    const values = flags.filter(choices).map((flag) => `\n        ${flag.long}) words='${choices(flag)}' ;;`);
    return `    ${command.name()})
      [[ $current == -* ]] && words='${flags.map(({ long }) => long).join(' ')}'
      case $previous in${values.join('')}
      esac ;;`;
  });
  return `_swarmfit() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} words=
  if ((COMP_CWORD == 1)); then words='${commands.map((command) => command.name()).join(' ')}'
  else case \${COMP_WORDS[1]} in
${cases.join('\n')}
  esac fi
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _swarmfit swarmfit
`;
}

function zsh({ commands }: Command): string {
  const specOf = (flag: Option): string => {
    const value = takesValue(flag) ? `:value:${choices(flag) ? `(${choices(flag)})` : '_files'}` : '';
    return quoted(`*${flag.long}[${flag.description.replace(/[\\[\]:]/g, '\\$&')}]${value}`);
  };
  const cases = commands.map(
    (command) =>
      `    ${command.name()}) _arguments ${flagsOf(command).map(specOf).join(' \\\n      ')} '*:file:_files' ;;`,
  );
  return `#compdef swarmfit
_swarmfit() {
  local -a names=(
    ${commands.map((command) => quoted(`${command.name()}:${command.description()}`)).join('\n    ')}
  )
  if ((CURRENT == 2)); then _describe command names; return; fi
  shift words; ((CURRENT--))
  case $words[1] in
${cases.join('\n')}
  esac
}
if [[ $funcstack[1] == _swarmfit ]]; then _swarmfit "$@"; else compdef _swarmfit swarmfit; fi
`;
}

function fish({ commands }: Command): string {
  const text = (words: string): string => `'${words.replace(/['\\]/g, '\\$&')}'`;
  const lines = commands.flatMap((command) => [
    `complete -c swarmfit -f -n __fish_use_subcommand -a ${command.name()} -d ${text(command.description())}`,
    ...flagsOf(command).map((flag) => {
      const value = choices(flag) ? ` -x -a '${choices(flag)}'` : takesValue(flag) ? ' -r' : '';
      return `complete -c swarmfit -n '__fish_seen_subcommand_from ${command.name()}' -l ${flag.long?.slice(2)}${value} -d ${text(flag.description)}`;
    }),
  ]);
  return `${lines.join('\n')}\n`;
}

export const completionScript = (program: Command, shell: (typeof SHELLS)[number]): string =>
  ({ bash, zsh, fish })[shell](program);
