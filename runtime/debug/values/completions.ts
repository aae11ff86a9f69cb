import type { DebugProtocol } from '@vscode/debugprotocol';
import { UserError } from '../../support/errors';
import type { FrameScope } from './frame-scope';

const MOST_COMPLETIONS = 200;
const LONGEST_TAIL = 200;

/** The members or names that could finish the text typed in the debug console. */
export function completionsFor(scope: FrameScope, typed: string): DebugProtocol.CompletionItem[] {
  const [, outer, prefix = ''] =
    /(?:([\w$]+(?:->\w+|\.\w+|\[\w+\])*)(?:->|\.))?(\w*)$/.exec(typed.slice(-LONGEST_TAIL)) ?? [];
  const names = outer ? membersOf(scope, outer) : namesIn(scope);
  return [...new Set(names)]
    .filter((name) => /^\w+$/.test(name) && name.startsWith(prefix))
    .slice(0, MOST_COMPLETIONS)
    .map((label) => ({ label, type: outer ? 'field' : 'variable' }));
}

function membersOf(scope: FrameScope, expression: string): string[] {
  try {
    const { type } = scope.evaluate(expression);
    const struct = type.kind === 'pointer' ? type.target : type;
    return 'members' in struct ? struct.members.map(({ name }) => name) : [];
  } catch (error) {
    if (error instanceof UserError) {
      return [];
    }
    throw error;
  }
}

function namesIn({ names, target }: FrameScope): string[] {
  const globals = target.debugInfo.symbols.all.filter(({ kind }) => kind === 'data');
  const variables = [...names.locals(), ...globals];
  return [...variables.map(({ name }) => name), ...target.peripherals.names];
}
