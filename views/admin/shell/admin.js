// Conveniences only: every page works without this file.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const on = (type, selector, act) =>
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) act(element, event);
  });

document.documentElement.classList.add('scripted');
for (const element of all('[data-close], [data-print], [data-sites] [type=search]')) element.hidden = false;
for (const button of all('[data-copy]')) button.hidden = !navigator.clipboard;
const [side, current] = all('.side, .side [aria-current]');
if (current) side.scrollTop = current.offsetTop + 2 * current.offsetHeight - side.clientHeight;
document.querySelector('[aria-invalid=true]')?.focus();

on('click', '[data-print]', () => print());
on('change', '[data-submit]', (control) => control.form.requestSubmit());
on('click', '[data-copy]', async (button) => {
  await navigator.clipboard.writeText(button.previousElementSibling.textContent);
  button.textContent = 'Copied';
  setTimeout(() => (button.textContent = 'Copy'), 2000);
});

function close(popup) {
  popup.open = false;
  popup.querySelector('summary').focus();
}
on('click', '[data-close]', (button) => close(button.closest('details')));
document.addEventListener('click', ({ target }) => {
  for (const popup of all('[data-popup][open]')) if (!popup.contains(target)) popup.open = false;
});
document.addEventListener(
  'toggle',
  ({ target }) => target.matches('[data-popup][open]') && target.querySelector('input:not([type=hidden])')?.focus(),
  true,
);
document.addEventListener('keydown', (event) => {
  if (event.key === 'Escape') all('[data-popup][open]').forEach(close);
  if (event.key !== '/' || event.ctrlKey || event.metaKey || event.target.closest('input, textarea, select')) return;
  event.preventDefault();
  document.querySelector('.search input')?.focus();
});

// A double click would lose the first reply, and with it anything that is shown only once.
on('submit', 'form[method=post]', (form, event) => {
  if (event.defaultPrevented || form.target || event.submitter?.formTarget) return;
  if (form.dataset.sent) return event.preventDefault();
  form.dataset.sent = 'yes';
  setTimeout(() => delete form.dataset.sent, 2000);
});

on('input', '[data-sites] [type=search]', (box) => {
  const sought = box.value.trim().toLowerCase();
  for (const choice of all('.choice', box.parentElement)) {
    choice.hidden = !`${choice.textContent} ${choice.control.value}`.toLowerCase().includes(sought);
  }
});
on('change', '[data-sites] :checked', (ticked) => {
  const others = ticked.value === '*' ? ':checked:not([value="*"])' : '[value="*"]';
  for (const box of all(others, ticked.closest('[data-sites]'))) box.checked = false;
});

on('input', '[data-find-site]', async (form) => {
  const query = () => String(new URLSearchParams(new FormData(form)));
  const asked = query();
  const html = await (await fetch(`${form.action}?${asked}`)).text();
  const found = new DOMParser().parseFromString(html, 'text/html').querySelector('main [data-site-options]');
  if (found && asked === query()) form.parentElement.querySelector('[data-site-options]').replaceWith(found);
});
