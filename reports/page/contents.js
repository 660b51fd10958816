// Links unfold what they lead to, and the contents mark the section that is in view.

const menu = document.querySelector('nav details');
const links = [...menu.querySelectorAll('a')];
const isWide = matchMedia('(min-width: 900px)');
const fitMenu = () => { menu.open = isWide.matches; };
const targetOf = hash => document.getElementById(hash.slice(1));

function reveal(hash) {
  const target = targetOf(hash);
  const section = target?.closest('details');
  if (section) section.open = true;
  target?.scrollIntoView();
}

function markCurrent() {
  const current = links.findLast(link => targetOf(link.hash).getBoundingClientRect().top < 130);
  for (const link of links) link.ariaCurrent = link === current ? 'true' : null;
}

isWide.addEventListener('change', fitMenu);
addEventListener('scroll', markCurrent, {passive: true});
addEventListener('hashchange', () => reveal(location.hash));
// A second click on one link changes no hash.
addEventListener('click', event => {
  const link = event.target.closest('a[href^="#"]');
  if (!link) return;
  fitMenu();
  reveal(link.hash);
});

const folding = menu.querySelector('.folding');
folding.hidden = false;
for (const button of folding.children) {
  button.onclick = () => {
    for (const section of document.querySelectorAll('.section')) section.open = button.value === 'open';
    fitMenu();
  };
}

fitMenu();
reveal(location.hash);
markCurrent();
