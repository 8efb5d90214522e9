// Keeps the phone in step with the form. The server draws each draft; a picture that is not uploaded yet is laid over it.
const PAUSE_MS = 200;

const form = document.getElementById('brand');
const phone = document.querySelector('.phone iframe');
const address = phone.src;
const chosen = new Map();
let language = 'en';
let timer;

const typed = (name) => form.elements.namedItem(name)?.value ?? '';
const removed = (use) => form.elements.namedItem(`remove.${use}`)?.checked;

function redraw() {
  const welcome = typed(`welcome.${language}`) || typed('welcome.en');
  const draft = new URLSearchParams({ name: typed('name'), colour: typed('colour'), language, welcome });
  // Unlike setting `src`, this adds nothing to the history of the Back button.
  phone.contentWindow.location.replace(`${address}?${draft}`);
}

function overlayPictures() {
  const preview = phone.contentDocument;
  const header = preview?.querySelector('header');
  if (!header) return;
  if (chosen.has('logo') || removed('logo')) header.querySelector('img')?.remove();
  if (chosen.has('logo'))
    header.prepend(Object.assign(preview.createElement('img'), { src: chosen.get('logo'), alt: '' }));
  if (chosen.has('background') || removed('background')) {
    const picture = chosen.has('background') ? `url(${chosen.get('background')})` : 'initial';
    preview.documentElement.style.setProperty('--picture', picture);
  }
}

form.addEventListener('input', ({ target: { name, files } }) => {
  if (name.startsWith('welcome.')) language = name.slice('welcome.'.length);
  if (files) {
    URL.revokeObjectURL(chosen.get(name));
    if (files[0]) chosen.set(name, URL.createObjectURL(files[0]));
    else chosen.delete(name);
  }
  clearTimeout(timer);
  timer = setTimeout(redraw, PAUSE_MS);
});
phone.addEventListener('load', overlayPictures);
// A form that was turned down holds what was typed, not what is stored.
if (document.querySelector('[role=alert]')) redraw();
