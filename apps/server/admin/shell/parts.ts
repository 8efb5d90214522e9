import { readdirSync } from 'node:fs';
import Handlebars, { type HelperDeclareSpec, type HelperOptions } from 'handlebars';
import { packageFile } from '#libs/runtime';
import type { Site } from '#libs/sites';
import type { Views } from '#libs/views';
import { siteTabs } from '../navigation.js';
import { drawChart, type Chart } from './chart.js';
import { choicesOf, controlOf, wasRefused, type Given } from './controls.js';
import { ALL_SITES } from './entered.js';
import { icons, type IconName } from './icons.js';
import { nearest } from './menu.js';
import { linkWith, type Frame } from './shell.js';

const INPUT_ATTRIBUTES =
  /^(required|disabled|readonly|autofocus|placeholder|autocomplete|inputmode|min|max|step|maxlength|minlength|pattern|accept|list|rows|spellcheck|autocapitalize|data-[a-z-]+)$/;

/** The arguments that pass straight to the HTML element. */
function attributesOf(given: Given): Handlebars.SafeString {
  const written = Object.entries(given)
    .filter(([name, value]) => INPUT_ATTRIBUTES.test(name) && value !== false && value !== undefined && value !== null)
    .map(([name, value]) => (value === true ? ` ${name}` : ` ${name}="${Handlebars.escapeExpression(String(value))}"`));
  return new Handlebars.SafeString(written.join(''));
}

function tabsOf(links: { value: string; label: unknown }[], path: string, current?: unknown): object {
  const paths = links.map(({ value }) => value);
  const here = current ?? nearest(paths, path);
  return { tabs: links.map(({ value, label }) => ({ href: value, label, current: value === here })) };
}

/** What a part needs worked out, beyond its arguments. */
const prepare: Record<string, (given: Given, frame: Frame) => object> = {
  field: controlOf,
  textarea: controlOf,
  select: controlOf,
  checkbox: controlOf,
  checkboxes: controlOf,
  radios: controlOf,
  sites: (given, frame) => {
    const { actor, sites } = frame.root.shell;
    const named = { name: 'sites', label: 'Sites', ...given };
    const control = controlOf(named, frame);
    const offersAll = actor?.siteIds === null;
    const ticked = control.held === null ? (offersAll ? [ALL_SITES] : sites.map(({ slug }) => slug)) : control.held;
    const all = offersAll ? [{ value: ALL_SITES, label: 'All sites, including those added later' }] : [];
    // A ticked site that has been archived stays on the list, or saving the form would drop it unseen.
    const offered = new Set([ALL_SITES, ...sites.map(({ slug }) => slug)]);
    const archived = ([ticked ?? []].flat() as string[]).filter((slug) => !offered.has(slug));
    return {
      ...named,
      ...control,
      choices: choicesOf([...all, ...sites, ...archived], ticked),
      many: sites.length > 8,
    };
  },
  confirm: ({ id, action }, { root: { shell } }) => ({ open: shell.refusal?.posted._form === (id ?? action) }),
  disclosure: ({ open, form }, { root: { shell } }) => ({ open: open || (form && wasRefused(shell, form)) }),
  pager: ({ next }, { root: { shell } }) => ({
    firstLink: shell.query.cursor && linkWith(shell, { cursor: undefined }),
    nextLink: next && linkWith(shell, { cursor: next }),
  }),
  tabs: ({ links, current }, { root: { shell } }) => tabsOf(choicesOf(links, undefined), shell.path, current),
  'site-header': ({ site }, { root: { shell } }) => {
    const links = siteTabs
      .filter(({ needs }) => shell.actor?.may(needs))
      .map(({ label, path }) => ({ label, value: `/admin/sites/${(site as Site).slug}${path && `/${path}`}` }));
    return { links, archived: (site as Site).archivedAt !== null && 'Archived' };
  },
  chart: ({ chart }) => drawChart(chart as Chart),
  icon: ({ name }) => ({ path: icons[name as IconName] }),
};

/**
 * Each template in views/admin/parts becomes the word `ui-<name>`, with its block as `content`. Unlike a partial, it
 * sees only its arguments, and they do not leak into the block: a row's own `name` or `hint` cannot change a field.
 */
export function partWords(views: Views): HelperDeclareSpec {
  const names = readdirSync(packageFile('views/admin/parts')).map((file) => file.replace(/\.hbs$/, ''));
  const wordFor = (name: string) =>
    function (this: unknown, options: HelperOptions): Handlebars.SafeString {
      const given = options.hash as Given;
      const frame = Handlebars.createFrame(options.data) as Frame;
      if (name === 'filters') frame.inFilters = true;
      else if (given.action) frame.form = (given.id ?? given.action) as string;
      // A block that holds nothing but another part comes back as that part's SafeString.
      const block = (options as Partial<HelperOptions>).fn?.(this, { data: frame })?.toString().trim();
      const html = views.render(`admin/parts/${name}`, {
        ...given,
        ...prepare[name]?.(given, frame),
        attributes: attributesOf(given),
        content: block && new Handlebars.SafeString(block),
        shell: frame.root.shell,
      });
      return new Handlebars.SafeString(html.trim());
    };
  return Object.fromEntries(names.map((name) => [`ui-${name}`, wordFor(name)]));
}
