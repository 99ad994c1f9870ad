// Graphs on their way to another thread. A structured clone recurses into every object that it has not met yet, and a
// long sum is as deep as it is long, so the copy would overflow the stack. An object that it has met costs only a
// reference. So a message travels behind a flat list of its graphs' nodes, each after its arguments: the clone then
// never goes more than one node deep, and the message arrives whole, with its shared nodes still shared.

export interface Envelope<Message> {
  /** It must be the first key, since a clone copies keys in order. */
  readonly nodes: readonly object[];
  readonly message: Message;
}

/** A node of a graph, or of a formula's tree. */
interface Branching {
  readonly args: readonly unknown[];
}

const isBranching = (value: object): value is Branching => Array.isArray((value as Partial<Branching>).args);

const canHoldNodes = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);

function contentsOf(value: object): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (value instanceof Map || value instanceof Set) return [...value];
  return isBranching(value) ? value.args : Object.values(value);
}

/** Every node that can be reached from `message`, after its arguments. */
function nodesIn(message: unknown): object[] {
  const nodes: object[] = [];
  const seen = new Set<object>();
  const path = [{ holder: {}, contents: [message] as readonly unknown[], next: 0 }];
  while (path.length > 0) {
    const step = path[path.length - 1];
    if (step.next === step.contents.length) {
      if (isBranching(step.holder)) nodes.push(step.holder);
      path.pop();
      continue;
    }
    const value = step.contents[step.next++];
    if (!canHoldNodes(value) || seen.has(value)) continue;
    seen.add(value);
    path.push({ holder: value, contents: contentsOf(value), next: 0 });
  }
  return nodes;
}

/** What to post in place of a message that may hold graphs. The receiver reads `message`, and ignores `nodes`. */
export const envelope = <Message>(message: Message): Envelope<Message> => ({ nodes: nodesIn(message), message });
