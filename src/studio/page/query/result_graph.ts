// The objects in a result, and the links between them.
import {
  type Json,
  type JsonObject,
  factsOf,
  idOf,
  isObject,
  listOf,
  nameOf,
  textOf,
} from '../api/json';
import { uniqueBy } from '../api/schema';

export interface ResultNode {
  id: string;
  name?: string;
  /** The columns or the keys that held it. */
  tags: string[];
}

export interface ResultLink {
  from: string;
  to: string;
  property: string;
}

export interface ResultGraph {
  nodes: ResultNode[];
  links: ResultLink[];
}

class Collector {
  readonly nodes = new Map<string, ResultNode>();
  readonly links: ResultLink[] = [];

  add(id: string, name?: string, tags: string[] = []): void {
    const known = this.nodes.get(id);
    const all = [...new Set([...(known?.tags ?? []), ...tags])];
    this.nodes.set(id, { id, name: known?.name ?? name, tags: all });
  }

  /** An object without an id is passed over, and what it holds hangs on its parent. */
  addTree(value: Json, parent?: string, key?: string): void {
    for (const item of listOf(value).filter(isObject)) {
      const id = idOf(item);
      if (id !== undefined) {
        this.add(id, nameOf(item), [key ?? 'root']);
        if (parent !== undefined && key !== undefined) {
          const [from, to] = key.startsWith('!') ? [id, parent] : [parent, id];
          this.links.push({ from, to, property: key.replace(/^!/, '') });
        }
      }
      for (const [member, held] of factsOf(item)) this.addTree(held, id ?? parent, member);
    }
  }

  finish(): ResultGraph {
    const links = this.links.filter(({ to }) => this.nodes.has(to));
    return {
      nodes: [...this.nodes.values()],
      links: uniqueBy(links, (link) => JSON.stringify(link)),
    };
  }
}

export function graphOfDocuments(documents: JsonObject[]): ResultGraph {
  const graph = new Collector();
  graph.addTree(documents);
  return graph.finish();
}

export function graphOfSubgraph(subgraph: {
  nodes: JsonObject[];
  links: JsonObject[];
}): ResultGraph {
  const graph = new Collector();
  for (const node of subgraph.nodes) {
    graph.add(textOf(node['@id']), nameOf(node), listOf(node['@tags']).map(textOf));
  }
  for (const link of subgraph.links) {
    const [from, to] = [textOf(link['@from']), textOf(link['@to'])];
    graph.add(from);
    graph.add(to);
    graph.links.push({ from, to, property: textOf(link['@type']) });
  }
  // Where a query returns no link, those among its nodes give the picture its shape.
  for (const node of subgraph.links.length === 0 ? subgraph.nodes : []) {
    for (const [property, values] of factsOf(node)) {
      for (const to of listOf(values).map(idOf)) {
        if (to !== undefined) graph.links.push({ from: textOf(node['@id']), to, property });
      }
    }
  }
  return graph.finish();
}
