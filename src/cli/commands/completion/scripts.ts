// Both scripts hand the words up to the cursor to `millrace __complete`, and complete paths if it offers nothing.
import { MillraceError } from '../../../support/errors.js';
import { quoted } from '../../../support/wording.js';

const BASH = `_millrace() {
  local line
  COMPREPLY=()
  while IFS= read -r line; do
    COMPREPLY+=("$line")
  done < <("\${COMP_WORDS[0]}" __complete bash "\${COMP_WORDS[@]:1:COMP_CWORD}" 2> /dev/null < /dev/null)
  if [[ \${COMPREPLY[0]-} == *= ]]; then compopt -o nospace 2> /dev/null; fi
  return 0
}
complete -o default -F _millrace millrace
`;

const ZSH = `_millrace() {
  local -a found
  found=(\${(f)"$("\${words[1]}" __complete zsh "\${(@Q)words[2,CURRENT]}" 2> /dev/null < /dev/null)"})
  if (( \${#found} == 0 )); then
    compset -P '*='
    _files
  elif [[ \${found[1]} == *= ]]; then
    compadd -S '' -a found
  else
    compadd -a found
  fi
}
(( $+functions[compdef] )) || { autoload -U compinit && compinit }
compdef _millrace millrace
`;

export const SCRIPTS: Record<string, string> = { bash: BASH, zsh: ZSH };

export function scriptFor(shell: string): string {
  if (Object.hasOwn(SCRIPTS, shell)) return SCRIPTS[shell];
  throw new MillraceError('usage', `There is completion for bash and zsh, but not for ${quoted(shell)}.`);
}
