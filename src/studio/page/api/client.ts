// Requests to triad serve.
import { type Json, parseJson } from './json';

export interface Report {
  message: string;
  detail?: string;
  hint?: string;
}

export interface Failure extends Report {
  code?: string;
  /** Of the character at fault, from 1. */
  position?: number;
}

export class ApiError extends Error {
  constructor(
    readonly failure: Failure,
    readonly response?: Response,
  ) {
    super(failure.message);
  }
}

export function failureOf(error: unknown): Failure {
  if (error instanceof ApiError) return error.failure;
  return { message: error instanceof Error ? error.message : String(error) };
}

export interface Answer<T> {
  result: T;
  notices: Report[];
}

const TOKEN_KEY = 'triad.token';

/** Is told "expired" when the server stops accepting the token. */
export const sessionEvents = new EventTarget();

export function setToken(token: string | undefined): void {
  if (token === undefined) localStorage.removeItem(TOKEN_KEY);
  else localStorage.setItem(TOKEN_KEY, token);
}

/** It leaves the address bar, so that a copied link does not give it away. */
export function adoptTokenOfUrl(): void {
  const token = new URLSearchParams(location.search).get('token');
  if (token !== null) {
    setToken(token);
    history.replaceState(null, '', `/${location.hash}`);
  }
}

interface Options {
  /** A Blob goes as it is, and anything else as JSON. */
  body?: object;
  signal?: AbortSignal;
}

export async function send(method: string, path: string, options: Options = {}): Promise<Response> {
  const { body, signal } = options;
  const headers = new Headers({ Authorization: `Bearer ${localStorage.getItem(TOKEN_KEY) ?? ''}` });
  if (body) {
    const type = body instanceof Blob ? body.type : 'application/json';
    headers.set('Content-Type', type || 'application/octet-stream');
  }
  const response = await fetch(path, {
    method,
    headers,
    signal,
    body: body instanceof Blob ? body : JSON.stringify(body),
    // Or the browser would answer a 401 with a dialog of its own.
    credentials: 'omit',
  }).catch((error: unknown) => {
    if (signal?.aborted) throw error;
    throw new ApiError({ message: 'the server does not answer', hint: 'Is triad serve running?' });
  });
  if (response.ok) return response;
  if (response.status === 401 && path !== '/session') {
    sessionEvents.dispatchEvent(new Event('expired'));
  }
  const answer = (await response.json().catch(() => ({}))) as { error?: Failure };
  throw new ApiError(answer.error ?? { message: `HTTP status ${response.status}` }, response);
}

export async function ask<T>(method: string, path: string, options?: Options): Promise<Answer<T>> {
  const response = await send(method, path, options);
  return parseJson(await response.text()) as unknown as Answer<T>;
}

/** Calls the extension's function of that name. */
export async function call<T = Json>(name: string, body: object, signal?: AbortSignal): Promise<T> {
  return (await ask<T>('POST', `/${name}`, { body, signal })).result;
}

export async function fetchContent(id: string, signal?: AbortSignal): Promise<Blob> {
  const path = id.split('/').map(encodeURIComponent).join('/');
  return (await send('GET', `/content${path}`, { signal })).blob();
}

export interface Session {
  role: string;
  database: string;
  access: 'none' | 'read' | 'write' | 'admin';
  token?: string;
}

export interface Suggestion {
  id: string;
  name: string | null;
  types: string[] | null;
}
