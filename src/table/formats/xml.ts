import { Parser } from 'htmlparser2';

export type Attributes = Partial<Record<string, string>>;

/** Called as each element closes, with the text that follows its last child. */
type Visit = (path: readonly string[], attributes: Attributes, text: string) => void;

/** Goes through XML in one pass. Namespace prefixes are dropped, since writers choose their own. */
export function walk(xml: string, visit: Visit): void {
  const path: string[] = [];
  const open: Attributes[] = [];
  let text = '';
  const handlers = {
    onopentag(name: string, attributes: Attributes) {
      path.push(name.slice(name.indexOf(':') + 1));
      open.push(attributes);
      text = '';
    },
    ontext(more: string) {
      text += more;
    },
    onclosetag(_: string, isImplied: boolean) {
      if (isImplied && parser.endIndex >= xml.length - 1 && !xml.endsWith('/>')) {
        throw new Error('the XML is cut short');
      }
      visit(path, open.pop() ?? {}, text);
      path.pop();
      text = '';
    },
  };
  const parser = new Parser(handlers, { xmlMode: true });
  parser.end(xml);
}

/** The attributes of each element whose path ends so, such as "cellXfs/xf". */
export function elements(xml: string, ending: string): Attributes[] {
  const found: Attributes[] = [];
  walk(xml, (path, attributes) => {
    if (`/${path.join('/')}`.endsWith(`/${ending}`)) found.push(attributes);
  });
  return found;
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}
