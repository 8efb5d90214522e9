import type { Frame, Shell } from './shell.js';

export type Given = Record<string, unknown>;

interface Choice {
  value: string;
  label: unknown;
  hint?: unknown;
  chosen: boolean;
}

export interface Control {
  id: string;
  held: unknown;
  error?: string;
  describedBy: string;
  choices: Choice[];
}

function valueAt(values: object, name: string): unknown {
  const step = (within: unknown, key: string): unknown => (within as Given | null | undefined)?.[key];
  return name in values ? step(values, name) : name.split('.').reduce(step, values);
}

/** Whether the refusal is this form's. A page may have several forms, and the others keep their stored values. */
export function wasRefused({ refusal }: Shell, form: unknown): boolean {
  return refusal !== undefined && (form === undefined || (refusal.posted._form ?? form) === form);
}

/** Choices may be texts, `{ value, label }`, or records with a slug and a name, such as plans and sites. */
export function choicesOf(options: unknown, held: unknown): Choice[] {
  const chosen = new Set([held ?? []].flat().map(String));
  return ((options ?? []) as unknown[]).map((option) => {
    const given = (typeof option === 'object' ? option : { value: option }) as Given;
    const value = String(given.value ?? given.slug ?? given.id);
    return { value, label: given.label ?? given.name ?? value, hint: given.hint, chosen: chosen.has(value) };
  });
}

/** What a field holds and what is wrong with it. */
export function controlOf(given: Given, { root: { shell }, form, inFilters }: Frame): Control {
  const name = String(given.name);
  const use = (shell.uses.get(name) ?? 0) + 1;
  shell.uses.set(name, use);
  const id = `field-${name.replace(/[^\w-]/g, '-')}${use > 1 ? `--${use}` : ''}`;

  const refusal = !inFilters && wasRefused(shell, form) ? shell.refusal : undefined;
  const stored = given.value !== undefined ? given.value : valueAt(shell.values, name);
  // Only filters are filled in from the address: a link must not be able to prepare a form that changes something.
  const held = inFilters ? (shell.query[name] ?? stored) : refusal && !given.disabled ? refusal.posted[name] : stored;

  const [faultyName, error] =
    Object.entries(refusal?.errors ?? {}).find(([path]) => path === name || path.replace(/\.\d+$/, '') === name) ?? [];
  if (faultyName) shell.faulty.set(faultyName, { id, label: given.label });
  const describedBy = [given.hint && `${id}-hint`, error && `${id}-error`].filter(Boolean).join(' ');
  return { id, held, error, describedBy, choices: choicesOf(given.options, held) };
}
