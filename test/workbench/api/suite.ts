/** The entry point that VS Code calls. RTLAB_ONLY picks tests by a pattern for their titles. */
import { writeFileSync } from 'node:fs';
import { resetEditor, tests } from './editor';
import './runs';
import './terminals';
import './drivers';
import './scripts';
import './robustness';

export async function run() {
  const only = new RegExp(process.env.RTLAB_ONLY ?? '');
  const results = [];
  for (const { title, body } of tests.filter((test) => only.test(test.title))) {
    const start = performance.now();
    let failure;
    try {
      await body().finally(resetEditor);
    } catch (error) {
      failure = (error as Error).stack ?? String(error);
    }
    results.push({ title, failure, seconds: Math.round((performance.now() - start) / 100) / 10 });
  }
  writeFileSync(process.env.RTLAB_RESULTS!, JSON.stringify(results));
}
