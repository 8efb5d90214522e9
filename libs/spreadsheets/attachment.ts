const MAX_STEM_CHARACTERS = 60;

/** A Content-Disposition value (RFC 6266) that saves the reply under a name which any system can store. */
export function attachment(fileName: string): string {
  const name = storable(fileName);
  const ascii = name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\w .,()+-]/gu, '_');
  if (ascii === name) return `attachment; filename="${name}"`;

  const encoded = encodeURIComponent(name).replace(/['()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`;
}

function storable(fileName: string): string {
  const cleaned = fileName.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}/\\:*?"<>|]+/gu, '-');
  const extension = /\.[a-z\d]{1,8}$/i.exec(cleaned)?.[0] ?? '';
  const stem = cleaned.slice(0, cleaned.length - extension.length).replace(/^[\s.-]+/, '');
  return ([...stem].slice(0, MAX_STEM_CHARACTERS).join('').trim() || 'download') + extension;
}
