import path from 'node:path';
import { expect, test } from 'vitest';
import { withCompanionSources } from '../../extension/debug/companion-sources';
import { scratchFolder } from '../support/tools';

test('F5 builds the open file with the C file of each header that it includes', () => {
  const folder = scratchFolder({
    'app.c': '#include <rtthread.h>\n#include "sensor.h"\n#include "board.h"\n// #include "old.h"',
    'sensor.h': '#include "lib\\crc.h"',
    'sensor.c': '#include "sensor.h"',
    'lib/crc.h': '#include "../sensor.h"',
    'lib/crc.c': '',
    'old.h': '',
    'old.c': '',
  });
  const sources = withCompanionSources(path.join(folder, 'app.c'));
  expect(sources).toEqual(['app.c', 'sensor.c', 'lib/crc.c'].map((at) => path.join(folder, at)));
});
