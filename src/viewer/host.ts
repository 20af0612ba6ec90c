/** An editor that shows the page gives it a way to post messages, once. */
declare const acquireVsCodeApi: (() => { postMessage(message: unknown): void }) | undefined;

const host = typeof acquireVsCodeApi === 'function' ? acquireVsCodeApi() : undefined;

export const inEditor = host !== undefined;

/** Has the editor, if the page is in one, show a statement. */
export function openStatement(
  place: { readonly file?: string; readonly line?: number } | undefined,
): void {
  if (place?.file !== undefined)
    host?.postMessage({ type: 'open-statement', file: place.file, line: place.line });
}
