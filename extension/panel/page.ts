import { randomBytes } from 'node:crypto';

export interface PageSources {
  script: string;
  style: string;
  /** The origin of the extension's own files, as the content policy names it. */
  origin: string;
  language: string;
}

/** The page loads one script, by nonce, and its own style and font. It can reach nothing else. */
export function pageHtml({ script, style, origin, language }: PageSources): string {
  const nonce = randomBytes(16).toString('base64');
  const policy = [
    `default-src 'none'`,
    `script-src 'nonce-${nonce}'`,
    `style-src ${origin}`,
    `font-src ${origin}`,
    `base-uri 'none'`,
    `form-action 'none'`,
  ].join('; ');
  return `<!doctype html>
<html lang="${encodeURIComponent(language)}">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>RT-Thread Lab</title>
    <link rel="stylesheet" href="${style}">
  </head>
  <body>
    <script nonce="${nonce}" src="${script}"></script>
  </body>
</html>`;
}
