/** `msh >`, `msh /dir>`, `finsh>>`. */
const PROMPT = /^\s*(?:msh|finsh) ?(?:\/[^\s>]*)?>{1,2}/;
/** A quoted string, which is kept, or a comment. */
const STRING_OR_COMMENT = /("(?:[^"\\]|\\.)*")|(?:^|\s)#.*|^\s*\/\/.*/g;

/** The commands of a finsh script. In a transcript, they are what follows the prompts. */
export function finshCommands(text: string): string[] {
  const lines = text.split(/\r\n?|\n/);
  const prompted = lines.filter((line) => PROMPT.test(line));
  return (prompted.length > 0 ? prompted : lines)
    .map((line) => line.replace(PROMPT, '').replace(STRING_OR_COMMENT, '$1'))
    .map((line) => line.replaceAll('\t', ' ').trim())
    .filter((line) => line !== '');
}
