/** What views/mail/letter.hbs shows, in this order. Every text is plain, and already in the reader's language. */
export interface Letter {
  subject: string;
  /** The subject, unless given. */
  heading?: string;
  paragraphs?: string[];
  /** Shown large, for the reader to type or copy. */
  code?: string;
  button?: { label: string; url: string };
  rows?: { label: string; value: string }[];
  /** Small print. */
  notes?: string[];
}

export function letterAsText(letter: Letter, sender: string): string {
  const { subject, heading = subject, paragraphs = [], code, button, rows = [], notes = [] } = letter;
  const blocks = [
    heading,
    ...paragraphs,
    code && `    ${code}`,
    button && `${button.label}:\n${button.url}`,
    rows.map(({ label, value }) => `${label}: ${value}`).join('\n'),
    ...notes,
    `-- \n${sender}`,
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
