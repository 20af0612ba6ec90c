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

/** In an editor, drops the styles that it puts into every page, and is light or dark as it is. */
export function fitEditor(): void {
  if (!inEditor) return;
  document.getElementById('_defaultStyles')?.remove();
  const follow = (): void => {
    const light = document.body.dataset.vscodeThemeKind?.endsWith('light');
    document.documentElement.dataset.theme = light ? 'light' : 'dark';
  };
  new MutationObserver(follow).observe(document.body, {
    attributeFilter: ['data-vscode-theme-kind'],
  });
  follow();
}
