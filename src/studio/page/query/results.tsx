// The result of the last run, in the form that the user chooses.
import type { VNode } from 'preact';
import { useCallback, useState } from 'preact/hooks';
import type { Failure } from '../api/client';
import { type JsonObject, idOf, isNumber, nameOf } from '../api/json';
import { Segments, useFirst } from '../widgets/controls';
import { Notice, Problem, counted } from '../widgets/feedback';
import { type Load, useLoad } from '../widgets/hooks';
import { ObjectLink, Value } from '../widgets/value';
import { GraphPicture } from './graph_picture';
import {
  type Form,
  MOST_ROWS_IN_GRAPH,
  type Outcome,
  type Request,
  type Rows,
  runQuery,
} from './run';

export interface Runner {
  request?: Request;
  form: Form;
  load: Load<Outcome | undefined>;
  /** Nothing stops the query that is running. */
  run: (request: Request | undefined) => void;
  setForm: (form: Form) => void;
  /** The failure of the last run, as long as that was of this text. */
  failureIn: (text: string) => Failure | undefined;
}

export function useRunner(first?: Request): Runner {
  const [request, run] = useState(first);
  const [chosen, setForm] = useState<Form>('table');
  const form = chosen === 'plan' && request?.language !== 'pattern' ? 'table' : chosen;
  const fetched = form === 'json' ? 'table' : form;
  const load = useLoad(
    useCallback(
      async (signal) => request && runQuery(request, fetched, signal),
      [request, fetched],
    ),
  );
  const failureIn = (text: string): Failure | undefined =>
    text === request?.query ? load.failure : undefined;
  return { request, form, load, run, setForm, failureIn };
}

function Cell({ row, column }: { row: JsonObject; column: string }): VNode {
  const id = idOf(row);
  const value = row[column];
  return (
    <td class={isNumber(value) ? 'number' : undefined}>
      {id !== undefined && value === id ? (
        <ObjectLink id={id} name={nameOf(row) === undefined ? undefined : id} />
      ) : (
        <Value value={value} />
      )}
    </td>
  );
}

function Table({ columns, rows }: Rows): VNode {
  const [first, more] = useFirst(rows, 100);
  if (rows.length === 0) return <p class="empty">Nothing matches.</p>;
  return (
    <div class="scroll">
      <table aria-label="Result">
        <thead>
          <tr>
            {columns.map((column) => (
              <th class={isNumber(rows[0]?.[column]) ? 'number' : undefined}>{column}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {first.map((row) => (
            <tr>
              {columns.map((column) => (
                <Cell row={row} column={column} />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </div>
  );
}

function Shown({ outcome, form }: { outcome: Outcome; form: Form }): VNode {
  if (outcome.kind === 'graph') return <GraphPicture graph={outcome.graph} />;
  if (outcome.kind === 'text') return <pre>{outcome.text}</pre>;
  return (
    <>
      {outcome.notices.map((report) => (
        <Notice report={report} />
      ))}
      {form === 'json' ? (
        <pre>{JSON.stringify(outcome.json, null, 2)}</pre>
      ) : (
        <Table {...outcome} />
      )}
    </>
  );
}

function summaryOf(outcome: Outcome | undefined): string {
  if (outcome?.kind === 'rows') {
    return `${outcome.isCut ? 'The first ' : ''}${counted(outcome.rows.length, 'row')}`;
  }
  if (outcome?.kind !== 'graph') return '';
  return `${counted(outcome.graph.nodes.length, 'node')}, from up to ${MOST_ROWS_IN_GRAPH} rows`;
}

const FORMS: [Form, string][] = [
  ['table', 'Table'],
  ['json', 'JSON'],
  ['graph', 'Graph'],
  ['plan', 'Plan'],
];

export function Results({ runner }: { runner: Runner }): VNode | null {
  const { request, form, load } = runner;
  if (!request) return null;
  const outcome = load.isLoading ? undefined : load.value;
  return (
    <section class="card results" aria-label="Results" aria-busy={load.isLoading}>
      <div class="toolbar">
        <Segments
          label="Form of the result"
          value={form}
          options={FORMS.filter(([each]) => each !== 'plan' || request.language === 'pattern')}
          onChange={runner.setForm}
        />
        <span class="muted summary">{load.isLoading ? 'Running…' : summaryOf(outcome)}</span>
        {load.isLoading && <button onClick={() => runner.run(undefined)}>Stop</button>}
      </div>
      <Problem failure={load.failure} />
      {outcome && <Shown outcome={outcome} form={form} />}
    </section>
  );
}
