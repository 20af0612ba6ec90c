/**
 * The label in the text of a rule. Maude 3.5 prints it in front, `rl [a] : l => r .`, and 3.2 among
 * the attributes, `rl l => r [label a] .`
 */
export function ruleLabel(rule: string): string | undefined {
  const text = rule.replace(/"(?:\\.|[^"\\])*"/g, '""').trim();
  const front = /^c?rl\s+\[\s*([^\s[\]]+)\s*\]\s*:\s/.exec(text);
  const attributes = /\[((?:`.|[^[\]`])*)\]\s*\.$/.exec(text)?.[1] ?? '';
  // A rule may start with a term such as `[x] : y`, so a label behind it has the last word.
  return /(?:^|\s)label\s+(\S+)/.exec(attributes)?.[1] ?? front?.[1];
}
