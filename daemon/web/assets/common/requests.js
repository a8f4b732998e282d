// Asking the daemon, and what the browser remembers between visits.

import {SECOND} from './time.js';

/** Its status is 0 if there was no answer. Then nobody knows whether the request arrived. */
export class RequestError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export async function fetchJson(url, patience = 30 * SECOND, options = {}) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), patience);
  try {
    const answer = await fetch(url, {...options, signal: abort.signal});
    if (answer.ok) return await answer.json();
    const body = await answer.json().catch(() => null);
    throw new RequestError(answer.status, body?.error ?? `the answer has the status ${answer.status}`);
  } catch (error) {
    throw error instanceof RequestError ? error : new RequestError(0, 'there is no contact with batsched');
  } finally {
    clearTimeout(timer);
  }
}

export const fetchOrder = (id, patience) => fetchJson(`board/order?id=${encodeURIComponent(id)}`, patience);

export const newEventId =
    () => [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36).padStart(7, '0')).join('');

/** Values in the browser's `localStorage` or `sessionStorage`; in memory where that is forbidden or full. */
export class Shelf {
  #memory = new Map();
  #storage = null;
  #prefix;

  constructor(storage, name) {
    // Several daemons may stand behind one proxy.
    this.#prefix = `batsched ${new URL('.', location).pathname} ${name} `;
    try {
      this.#storage = window[storage];
    } catch (error) {
      console.warn(error);
    }
  }

  get(key) {
    return JSON.parse(this.#memory.get(key) ?? this.#storage?.getItem(this.#prefix + key) ?? 'null');
  }

  set(key, value) {
    this.remove(key);
    try {
      this.#storage.setItem(this.#prefix + key, JSON.stringify(value));
    } catch {
      this.#memory.set(key, JSON.stringify(value));
    }
  }

  remove(key) {
    this.#memory.delete(key);
    this.#storage?.removeItem(this.#prefix + key);
  }

  owns(storedKey) {
    return storedKey?.startsWith(this.#prefix);
  }

  values() {
    const stored = Object.keys(this.#storage ?? {}).filter((key) => this.owns(key));
    const keys = [...this.#memory.keys(), ...stored.map((key) => key.slice(this.#prefix.length))];
    return keys.map((key) => this.get(key)).filter(Boolean);
  }
}
