// Signing in. The token stays in this browser, and leaves it only in a header.

import {byId, dialogButtons, element, field, input, openDialog, submitButton} from './dom.js';
import {fetchJson, Shelf} from './requests.js';
import {SECOND} from './time.js';
import {remarkText} from './words.js';

const shelf = new Shelf('localStorage', 'session');
const listeners = [];
let isOffered = false;

/** Whether the daemon has tokens at all. */
export const actingIsOn = () => isOffered;
export const role = () => (isOffered && shelf.get('login')?.role) || null;
export const onRoleChange = (listener) => listeners.push(listener);

function announce() {
  byId('sign-in').hidden = !isOffered;
  byId('sign-in').textContent = role() ? `Sign out (${role()})` : 'Sign in';
  for (const listener of listeners) listener();
}

export function offerActing(offered) {
  if (offered === isOffered) return;
  isOffered = offered;
  announce();
}

const postAs = (token, path, body, patience) =>
    fetchJson(path, patience, {method: 'POST', body, headers: {Authorization: `Bearer ${token}`}});

function signOut() {
  shelf.remove('login');
  announce();
}

/** A token that has been replaced signs its user out. */
export async function post(path, body, patience = 70 * SECOND) {
  const token = shelf.get('login')?.token ?? '';
  try {
    return await postAs(token, path, body, patience);
  } catch (error) {
    if (error.status === 401 && shelf.get('login')?.token === token) signOut();
    if (error.status === 401) error.message = 'the token no longer holds; sign in again';
    throw error;
  }
}

/** Each event is an object, or its JSON text. */
export const eventsText = (events) =>
    `[${events.map((event) => (typeof event === 'string' ? event : JSON.stringify(event))).join()}]`;
export const postEvents = (events, patience) => post('api/events', eventsText(events), patience);

export function signIn() {
  const fault = element('p', {class: 'fault', role: 'alert'});
  const token = input('password', 'token', {required: true, autocomplete: 'current-password'});
  const tryToken = async (form) => {
    const typed = token.value.trim();
    try {
      if (!/^[!-~]+$/.test(typed)) throw new Error('the token is wrong');
      shelf.set('login', {token: typed, role: (await postAs(typed, 'board/sign-in', '', 10 * SECOND)).role});
      form.close();
      announce();
    } catch (error) {
      fault.textContent = `${remarkText(error.message)}.`;
      token.select();
    }
  };
  openDialog(
      'Sign in',
      [
        field('The planner\'s or the operator\'s token', token, 'This browser keeps it until you sign out.'), fault,
        dialogButtons(submitButton('Sign in'))
      ],
      tryToken);
}

function confirmSignOut() {
  const warning = element('p', '', 'This screen then only shows, until someone enters a token again.');
  openDialog('Sign out?', [warning, dialogButtons(submitButton('Sign out'))], (form) => {
    form.close();
    signOut();
  });
}

byId('sign-in').onclick = () => (role() ? confirmSignOut() : signIn());
addEventListener('storage', (event) => void (shelf.owns(event.key) && announce()));
