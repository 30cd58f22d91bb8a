import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { Schema } from '../api/schema';

export interface Studio {
  schema: Schema;
  canWrite: boolean;
  reloadSchema: () => void;
}

export const StudioContext = createContext<Studio>({
  schema: new Schema({ types: [], properties: [], uses: [] }),
  canWrite: false,
  reloadSchema: () => undefined,
});

export const useStudio = (): Studio => useContext(StudioContext);
