import { test } from 'vitest';
import { Workbench, type WorkbenchOptions } from './workbench';

/** A `test` whose cases share one workbench. A failure leaves a picture in .cache/screenshots. */
export function workbenchTest(options: WorkbenchOptions) {
  return test.extend<{ workbench: Workbench; pictureOfFailure: undefined }>({
    workbench: [
      // eslint-disable-next-line no-empty-pattern
      async ({}, use) => {
        const workbench = await Workbench.open(options);
        await use(workbench);
        await workbench.close();
      },
      { scope: 'file' },
    ],
    pictureOfFailure: [
      async ({ workbench, task }, use) => {
        await use(undefined);
        if (task.result?.state === 'fail') {
          await workbench.screenshot(`failed-${task.name.replace(/\W+/g, '-').slice(0, 40)}`);
        }
      },
      { auto: true },
    ],
  });
}
