import type { DebugInfo, FunctionInfo, LineEntry, SourceLine } from '../../debuginfo';

/** An address as the user sees it, when some of the calls inlined there are not entered. */
export interface Place {
  /** The visible function, then those that it is inlined into. */
  scopes: readonly FunctionInfo[];
  line: SourceLine | undefined;
  hiddenInlines: number;
}

export function placeAt(debugInfo: DebugInfo, address: number, hiddenInlines = 0): Place {
  const chain = debugInfo.functions.chainAt(address);
  return {
    scopes: chain.slice(hiddenInlines),
    line: hiddenInlines > 0 ? chain[hiddenInlines - 1]?.callSite : debugInfo.lines.at(address),
    hiddenInlines,
  };
}

/** An address as seen from another place: the inlined calls that begin below it stay hidden. */
export function placeSeenFrom(debugInfo: DebugInfo, address: number, origin: Place): Place {
  const chain = debugInfo.functions.chainAt(address);
  const shared = chain.findIndex((scope) => origin.scopes.includes(scope));
  return placeAt(debugInfo, address, Math.max(shared, 0));
}

/** An address as seen from the function that really holds it. */
export function outermostPlaceAt(debugInfo: DebugInfo, address: number): Place {
  const depth = debugInfo.functions.chainAt(address).length;
  return placeAt(debugInfo, address, Math.max(depth - 1, 0));
}

/** The place of the call that returns to an address. */
export function placeOfCall(debugInfo: DebugInfo, returnAddress: number): Place {
  return placeAt(debugInfo, returnAddress - 2);
}

export function isSameLine(left: SourceLine | undefined, right: SourceLine | undefined): boolean {
  return left?.line === right?.line && left?.file === right?.file;
}

export function isSamePlace(left: Place, right: Place): boolean {
  return left.scopes[0] === right.scopes[0] && isSameLine(left.line, right.line);
}

export function startsStatement(debugInfo: DebugInfo, address: number): boolean {
  const entry = debugInfo.lines.at(address);
  return entry?.start === address && entry.isStatement && !isStray(debugInfo, entry);
}

/** GCC marks some statements of an inlined function outside its code, as if they were the host's. */
function isStray({ functions, lines }: DebugInfo, { start, file, line }: LineEntry): boolean {
  const [scope] = functions.chainAt(start);
  const declaration = scope?.declaration;
  if (!declaration || lines.at(scope.entry)?.file !== declaration.file) {
    return false;
  }
  return file !== declaration.file || line < declaration.line;
}

/** The addresses in a function at which a step may end. */
export function statementsOf(debugInfo: DebugInfo, host: FunctionInfo): number[] {
  const statements: number[] = [];
  for (const { start, end } of host.ranges) {
    for (let at = start; at < end; at = debugInfo.lines.at(at)?.end ?? at + 2) {
      if (startsStatement(debugInfo, at)) {
        statements.push(at);
      }
    }
  }
  return statements;
}
