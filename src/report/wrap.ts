/** A line is not broken before it is this full, however good the place. */
const LEAST_FILL = 0.4;
const WORD = /(?:"(?:\\.|[^"\\])*"|\S)+/g;
const BRACKET = /"(?:\\.|[^"\\])*"|`.|[()[\]{}]|(?<![^([{])<$|^>(?![^)\]},[])/g;
const STARTS_A_CLAUSE = /^(but|which|and|or|where|as|since|=>|→|:=|\/\\)$/;
const IS_AN_OPERATOR = /^[^\p{L}\p{N}"'•…([{]+$/u;

/** How many brackets are open after each word. A `<` counts if a `>` closes it. */
function depthsOf(words: readonly string[]): number[] {
  const changes = words.map(() => 0);
  const open: { bracket: string; at: number }[] = [];
  words.forEach((word, at) => {
    for (const bracket of word.match(BRACKET) ?? []) {
      if ('([{<'.includes(bracket)) open.push({ bracket, at });
      else if (bracket.length === 1) {
        while (bracket !== '>' && open.at(-1)?.bracket === '<') open.pop();
        const last = open.at(-1);
        if (!last || (bracket === '>') !== (last.bracket === '<')) continue;
        open.pop();
        changes[last.at]++;
        changes[at]--;
      }
    }
  });
  let depth = 0;
  return changes.map((change) => (depth += change));
}

/**
 * Text with terms in it, on lines of `first` and then `rest` columns. A line breaks inside as few
 * brackets as it can, and rather at a comma or between clauses than elsewhere.
 */
export function wrapped(text: string, first: number, rest = first): string[] {
  if (text.length <= first) return [text];
  const words = text.match(WORD) ?? [];
  const depths = depthsOf(words);
  const costAfter = (i: number): number => {
    if (words[i].endsWith(',') || STARTS_A_CLAUSE.test(words[i + 1])) return 3 * depths[i];
    const tight = IS_AN_OPERATOR.test(words[i + 1]) || /[=:<]$|^(is|step|state)$/.test(words[i]);
    return 3 * depths[i] + (tight ? 2 : 1);
  };
  const lines: string[] = [];
  for (let from = 0; from < words.length;) {
    const room = lines.length === 0 ? first : rest;
    let [end, least, length] = [from, Infinity, -1];
    for (let i = from; i < words.length && (length += words[i].length + 1) <= room; i++) {
      const early = length < LEAST_FILL * room;
      const cost = i === words.length - 1 ? -1 : early ? Infinity : costAfter(i);
      if (cost <= least) [end, least] = [i, cost];
    }
    lines.push(words.slice(from, end + 1).join(' '));
    from = end + 1;
  }
  return lines;
}
