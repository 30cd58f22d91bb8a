// Stored bytes. They are shown only as an <img> or as plain text, neither of which runs anything.
import type { VNode } from 'preact';
import { useCallback } from 'preact/hooks';
import { ask, call, fetchContent } from '../api/client';
import { type JsonObject, idOf, listOf } from '../api/json';
import { shortName } from '../api/schema';
import { href } from '../shell/route';
import { RemoveButton, download } from '../widgets/controls';
import { Loaded, Problem, counted } from '../widgets/feedback';
import { useAction, useLoad } from '../widgets/hooks';
import type { Subject } from './property_row';

export const IMAGE = '/common/topic/image';

const MOST_TEXT_BYTES = 100_000;

interface Preview {
  blob: Blob;
  imageUrl?: string;
  text?: string;
}

/** Unlike the URL of a blob, it does not have the page's origin when it is opened by itself. */
function dataUrlOf(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as string);
    reader.onerror = () => reject(new Error('the image cannot be read'));
    reader.readAsDataURL(blob);
  });
}

async function fetchPreview(id: string, signal: AbortSignal): Promise<Preview> {
  const blob = await fetchContent(id, signal);
  if (blob.type.startsWith('image/')) return { blob, imageUrl: await dataUrlOf(blob) };
  const isText = /^text\/|json|xml/.test(blob.type);
  return { blob, text: isText ? await blob.slice(0, MOST_TEXT_BYTES).text() : undefined };
}

export function Content({ id }: { id: string }): VNode {
  const load = useLoad(useCallback((signal) => fetchPreview(id, signal), [id]));
  return (
    <section class="card" aria-label="Content">
      <Loaded load={load}>
        {({ blob, imageUrl, text }) => (
          <>
            <div class="toolbar">
              <h2>Content</h2>
              <span class="summary muted">
                {blob.type}, {counted(blob.size, 'byte')}
              </span>
              <button onClick={() => download(blob, shortName(id))}>Download</button>
            </div>
            {imageUrl && <img class="stored" src={imageUrl} alt="The stored image" />}
            {text !== undefined && <pre>{text}</pre>}
          </>
        )}
      </Loaded>
    </section>
  );
}

/** An image is content, or a document that has some. */
function Image({ id }: { id: string }): VNode {
  const load = useLoad(
    useCallback(
      async (signal) => {
        const image = await call<JsonObject | null>('get', { id }, signal);
        return fetchPreview(idOf(image?.['/common/document/content']) ?? id, signal);
      },
      [id],
    ),
  );
  return (
    <a href={href('object', { id })}>
      {load.value?.imageUrl ? (
        <img class="stored" src={load.value.imageUrl} alt={`Image ${id}`} />
      ) : (
        !load.isLoading && id
      )}
    </a>
  );
}

export function Images({ subject }: { subject: Subject }): VNode | null {
  const { id, document, isEditing, save } = subject;
  const images = listOf(document[IMAGE]).flatMap((image) => idOf(image) ?? []);
  const action = useAction();
  const edit = (route: string, image: string): Promise<void> =>
    save(route, { documents: { '@id': id, [IMAGE]: [{ '@id': image }] } });
  const upload = async (input: HTMLInputElement): Promise<void> => {
    for (const body of Array.from(input.files ?? [])) {
      await edit('add', (await ask<string>('POST', '/content', { body })).result);
    }
    input.value = '';
  };
  if (images.length === 0 && !isEditing) return null;
  return (
    <section class="card" aria-label="Images">
      <h2>Images</h2>
      <div class="row">
        {images.map((image) => (
          <span key={image}>
            <Image id={image} />
            {isEditing && (
              <RemoveButton what={image} onClick={() => action.run(() => edit('remove', image))} />
            )}
          </span>
        ))}
      </div>
      {isEditing && (
        <input
          type="file"
          accept="image/*"
          multiple
          aria-label="Add images"
          onChange={({ currentTarget }) => action.run(() => upload(currentTarget))}
        />
      )}
      <Problem failure={action.failure} />
    </section>
  );
}
