import type { VNode } from 'preact';
import { useCallback, useEffect, useMemo } from 'preact/hooks';
import { ApiError, type Session, ask, send, sessionEvents, setToken } from '../api/client';
import { Schema, type Survey } from '../api/schema';
import { ObjectPage } from '../browse/object_page';
import { Overview } from '../browse/overview';
import { TypePage } from '../browse/type_page';
import { DrawView } from '../draw/draw_view';
import { LiveView } from '../live/live_view';
import { QueryView } from '../query/query_view';
import { Loaded, Problem } from '../widgets/feedback';
import { useAction, useLoad } from '../widgets/hooks';
import { ObjectPicker } from '../widgets/object_picker';
import { StudioContext } from './context';
import { type Route, type View, go, href, lastAddressOf, useRoute } from './route';
import { SignIn } from './sign_in';

const TABS: [View, string][] = [
  ['browse', 'Browse'],
  ['query', 'Query'],
  ['draw', 'Draw'],
  ['live', 'Live'],
];

interface Admission {
  session?: Session;
  takesRoles: boolean;
}

async function fetchAdmission(signal: AbortSignal): Promise<Admission> {
  const takesRoles = ({ headers }: Response): boolean => !!headers.get('Allow')?.includes('POST');
  try {
    const response = await send('GET', '/session', { signal });
    const { result } = (await response.json()) as { result: Session };
    return { session: result, takesRoles: takesRoles(response) };
  } catch (error) {
    if (error instanceof ApiError && error.response?.status === 401) {
      return { takesRoles: takesRoles(error.response) };
    }
    throw error;
  }
}

async function fetchSchema(signal: AbortSignal): Promise<Schema> {
  return new Schema((await ask<Survey>('GET', '/schema', { signal })).result);
}

export function App(): VNode {
  const admission = useLoad(fetchAdmission);
  const { reload } = admission;
  useEffect(() => {
    sessionEvents.addEventListener('expired', reload);
    return () => sessionEvents.removeEventListener('expired', reload);
  }, [reload]);
  return (
    <Loaded load={admission}>
      {({ session, takesRoles }) =>
        session ? (
          <Workspace session={session} onSignOut={takesRoles ? reload : undefined} />
        ) : (
          <SignIn takesRoles={takesRoles} onDone={reload} />
        )
      }
    </Loaded>
  );
}

function Workspace({ session, onSignOut }: { session: Session; onSignOut?: () => void }): VNode {
  const route = useRoute();
  const load = useLoad(fetchSchema);
  const { value: schema, reload: reloadSchema } = load;
  const canWrite = session.access === 'write' || session.access === 'admin';
  const studio = useMemo(
    () => schema && { schema, canWrite, reloadSchema },
    [schema, canWrite, reloadSchema],
  );
  const action = useAction();
  const signOut = async (): Promise<void> => {
    await send('DELETE', '/session');
    setToken(undefined);
    onSignOut?.();
  };
  const current = TABS.some(([view]) => view === route.view) ? route.view : 'browse';
  const open = useCallback(({ id }: { id: string }) => go('object', { id }), []);
  return (
    <>
      <header class="masthead">
        <a class="brand" href={href('browse')}>
          <img src="/page/icon.svg" alt="" /> triad
        </a>
        <nav>
          {TABS.map(([view, title]) => (
            <a
              href={href(view)}
              aria-current={view === current ? 'page' : undefined}
              onClick={(event) => (event.currentTarget.href = lastAddressOf(view))}
            >
              {title}
            </a>
          ))}
        </nav>
        <ObjectPicker label="Search" onPick={open} />
        <span class="who">
          <span title={`Access: ${session.access}`}>
            {session.role}@{session.database}
          </span>
          {onSignOut && <button onClick={() => action.run(signOut)}>Sign out</button>}
        </span>
      </header>
      <main>
        <Problem failure={action.failure} />
        <Loaded load={load}>
          {() =>
            studio && (
              <StudioContext.Provider value={studio}>
                <CurrentView key={route.visit} {...route} />
              </StudioContext.Provider>
            )
          }
        </Loaded>
      </main>
    </>
  );
}

function CurrentView({ view, args }: Route): VNode {
  const arg = (name: string): string => args.get(name) ?? '';
  switch (view) {
    case 'object':
      return <ObjectPage id={arg('id')} />;
    case 'type':
      return <TypePage type={arg('name')} />;
    case 'query':
      return <QueryView initialText={arg('q')} />;
    case 'draw':
      return <DrawView initialText={arg('q')} />;
    case 'live':
      return <LiveView name={arg('name')} draft={arg('q')} />;
    default:
      return <Overview />;
  }
}
