/** The panel's page in a plain browser, fed by a real Debug Adapter. */
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { type Browser, chromium } from 'playwright-core';
import { pageHtml } from '../../extension/panel/page';
import type { HostMessage, InspectQuery, PanelMessage } from '../../runtime/protocol/panel';
import { packagePath } from '../../runtime/support/files';
import { findOnPath } from '../../scripts/processes';
import type { DapClient } from '../debug/client';

const FOLDER = packagePath('.cache', 'test', 'panel');

export async function launchBrowser() {
  await build({
    entryPoints: [packagePath('webview', 'main.tsx')],
    outfile: path.join(FOLDER, 'webview.js'),
    bundle: true,
    loader: { '.ttf': 'file' },
  });
  return chromium.launch({ executablePath: findOnPath('chromium'), args: ['--disable-gpu'] });
}

export async function openPage(browser: Browser, client?: DapClient, language = 'en') {
  const page = await browser.newPage({ viewport: { width: 700, height: 700 } });
  const posted: PanelMessage[] = [];
  const errors: string[] = [];
  let query: InspectQuery = {};

  const send = (message: HostMessage) =>
    page.evaluate((json) => window.postMessage(JSON.parse(json), '*'), JSON.stringify(message));
  const refresh = async () =>
    send({ type: 'inspection', inspection: await client!.request('rtlab/inspect', query) });
  const receive = async (message: PanelMessage) => {
    posted.push(message);
    if (message.type === 'ready' && client) {
      await send({ type: 'session', session: { id: 'first', name: 'First run' } });
      await refresh();
    } else if (message.type === 'watch') {
      query = message.query;
      await refresh();
    }
  };

  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  await page.exposeFunction('toHost', receive);
  await page.addInitScript(`window.acquireVsCodeApi = () => {
    let state;
    return { postMessage: toHost, getState: () => state, setState: (next) => (state = next) };
  }`);
  const file = path.join(FOLDER, `${language}.html`);
  writeFileSync(
    file,
    pageHtml({ script: 'webview.js', style: 'webview.css', origin: 'file:', language }),
  );
  await page.goto(pathToFileURL(file).href);
  return { page, posted, errors, send, refresh };
}
