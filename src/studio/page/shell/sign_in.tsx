import type { VNode } from 'preact';
import { type Session, ask, setToken } from '../api/client';
import { Problem } from '../widgets/feedback';
import { fieldsOf, useAction } from '../widgets/hooks';

export function SignIn({ takesRoles, onDone }: { takesRoles: boolean; onDone: () => void }): VNode {
  const action = useAction();
  const signIn = async (fields: Record<string, string>): Promise<void> => {
    if (takesRoles) {
      setToken((await ask<Session>('POST', '/session', { body: fields })).result.token);
    } else {
      setToken(encodeURIComponent(fields.token?.trim() ?? ''));
      await ask('GET', '/session');
    }
    onDone();
  };
  return (
    <form
      class="card sign-in"
      onSubmit={(event) => {
        const fields = fieldsOf(event);
        action.run(() => signIn(fields));
      }}
    >
      <h1 class="brand">
        <img src="/page/icon.svg" alt="" /> triad Studio
      </h1>
      {takesRoles ? (
        <>
          <label>
            PostgreSQL role <input name="role" autocomplete="username" required />
          </label>
          <label>
            Password
            <input name="password" type="password" autocomplete="current-password" required />
          </label>
        </>
      ) : (
        <label>
          The token in the URL that triad serve has printed
          <input name="token" type="password" autocomplete="off" required />
        </label>
      )}
      <Problem failure={action.failure} />
      <button class="primary" disabled={action.isBusy}>
        Sign in
      </button>
    </form>
  );
}
