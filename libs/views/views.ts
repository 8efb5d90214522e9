import { readdirSync, readFileSync } from 'node:fs';
import Handlebars from 'handlebars';
import { packageFile } from '#libs/runtime';
import { templateWords } from './template-words.js';

/**
 * The Handlebars templates under views/, read once. Each is known by its path without the ending (`portal/login`), and
 * is also a partial by that name, so a layout is a partial block. Templates see only an object's own properties.
 */
export class Views {
  private readonly handlebars = Handlebars.create();
  private readonly templates = new Map<string, Handlebars.TemplateDelegate>();

  constructor() {
    this.handlebars.registerHelper(templateWords);
    for (const file of readdirSync(packageFile('views'), { recursive: true, encoding: 'utf8' })) {
      if (!file.endsWith('.hbs')) continue;
      const source = readFileSync(packageFile('views', file), 'utf8');
      this.templates.set(
        file.slice(0, -'.hbs'.length).replaceAll('\\', '/'),
        this.handlebars.compile(source, { preventIndent: true }),
      );
    }
    this.handlebars.registerPartial(Object.fromEntries(this.templates));
  }

  /** Adds functions for templates to call. Each gets Handlebars' options as its last argument. */
  learn(words: Handlebars.HelperDeclareSpec): void {
    this.handlebars.registerHelper(words);
  }

  /** A template that uses `t` needs a `Language` as `data.language`. */
  render(name: string, data: object): string {
    const template = this.templates.get(name);
    if (!template) throw new Error(`There is no template views/${name}.hbs.`);
    return template(data);
  }
}
