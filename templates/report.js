"use strict";
// The report reads in full without this script, which adds views and ways to move about.
document.documentElement.classList.add("js");

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const sheet = document.querySelector(".sheet");
const toolbar = document.querySelector(".toolbar");
const position = document.getElementById("position");
const total = Number(position?.dataset.changes ?? 0);
const counted = position?.textContent;
// Measuring folded text would make the browser lay it out, so that is ruled out first.
const isShown = (element) =>
  !element.closest("details:not([open])") && element.getClientRects().length > 0;
const textTop = () => toolbar.getBoundingClientRect().bottom;
const inSight = (element) => {
  const box = element.getBoundingClientRect();
  return box.bottom > textTop() && box.top < innerHeight;
};

function highlight(name, elements) {
  for (const element of all(`.${name}`)) element.classList.remove(name);
  for (const element of elements) element.classList.add(name);
}

function unfold(element) {
  for (let fold = element; (fold = fold.parentElement.closest("details")); ) fold.open = true;
}

// Views

let doubled = false;

const sideText = (cell, hidden) =>
  [...cell.childNodes].map((node) => (node.localName === hidden ? "" : node.textContent)).join("");

function holdRoomForBothSides(cell) {
  const [room, words] = [document.createElement("div"), document.createElement("div")];
  room.className = "both-sides";
  Object.assign(room.dataset, { before: sideText(cell, "ins"), after: sideText(cell, "del") });
  words.append(...cell.childNodes);
  room.append(words);
  cell.append(room);
}

// The left column is a copy, made when first wanted so that the file holds the text once. A clean
// copy has no before side, and a letter has no sides at all.
function addBeforeColumn() {
  all(":is(td, th):has(> :is(ins, del))", sheet).forEach(holdRoomForBothSides);
  const single = '[data-columns="after"] .passage:not(.changed) > *, [data-columns="across"] .prose > *';
  for (const text of all(".passage > .text").filter((text) => !text.matches(single))) {
    const copy = text.cloneNode(true);
    copy.classList.add("old");
    for (const target of all("[id]", copy)) target.remove();
    text.before(copy);
  }
  doubled = true;
}

function setView(view) {
  const place = all(".passage").find((passage) => isShown(passage) && inSight(passage));
  const top = place?.getBoundingClientRect().top;
  const stepping = all(".current", sheet).some(inSight);
  if (view === "side" && !doubled) addBeforeColumn();
  sheet.dataset.view = toolbar.dataset.view = view;
  document.querySelector(`[name=view][value=${view}]`).checked = true;
  light(location.hash);
  if (place && isShown(place)) scrollBy(0, place.getBoundingClientRect().top - top);
  show(stepping ? current : 0);
}

for (const input of all("[name=view]")) input.onchange = () => setView(input.value);

for (const input of all("[data-opens]")) {
  input.onchange = () => all(input.dataset.opens).forEach((fold) => (fold.open = input.checked));
}

// Next and previous change

let current = 0;
let caret;
const marksOf = (change) => all(`[data-change="${change}"]`, sheet);

// The outermost element that the view hides around a mark: the mark, its row or its passage.
function hiddenWith(mark) {
  while (!isShown(mark.parentElement)) mark = mark.parentElement;
  return mark;
}

// A change that the view leaves out is as far down as what is shown before it.
function bottomOf(mark) {
  if (isShown(mark)) return mark.getBoundingClientRect().bottom;
  let near = hiddenWith(mark);
  while (!isShown(near)) near = near.previousElementSibling ?? near.parentElement;
  const box = near.getBoundingClientRect();
  return near.contains(mark) && !near.matches(".text") ? box.top : box.bottom;
}

// After scrolling away, a step starts from the reader's place and not from the last change visited.
function next(direction) {
  if (all(".current", sheet).some(inSight)) return current + direction;
  let [low, high] = [1, total + 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    const marks = marksOf(middle);
    const mark = marks.findLast(isShown) ?? marks.at(-1);
    if (bottomOf(mark) > textTop()) high = middle;
    else low = middle + 1;
  }
  return low - (direction < 0);
}

// Shows where words are added in the Before view, or deleted in the After view.
function caretFor(mark) {
  const hidden = hiddenWith(mark);
  const words = mark.localName === "ins" ? "Text added here" : "Text deleted here";
  if (hidden.localName === "tr") {
    caret = document.createElement("tr");
    const colSpan = [...hidden.cells].reduce((sum, cell) => sum + cell.colSpan, 0);
    Object.assign(caret.insertCell(), { colSpan, textContent: words });
  } else {
    caret = Object.assign(document.createElement("span"), { textContent: words });
  }
  caret.className = "caret";
  hidden.before(caret);
  return caret;
}

// Makes a change the current one; 0 is none.
function show(change) {
  current = change;
  caret?.remove();
  const marks = marksOf(change);
  marks.forEach(unfold);
  const shown = marks.filter(isShown);
  if (marks.length && !shown.length) shown.push(caretFor(marks.at(-1)));
  highlight("current", shown);
  if (!position) return;
  position.textContent = change ? `${change} of ${total}` : counted;
  const tall = shown[0]?.getBoundingClientRect().height > innerHeight / 2;
  shown[0]?.scrollIntoView({ block: tall ? "start" : "center" });
}

const step = (direction) => total && show(((next(direction) - 1 + total) % total) + 1);

for (const button of all("[data-step]")) button.onclick = () => step(Number(button.dataset.step));

addEventListener("keydown", (event) => {
  const direction = { j: 1, n: 1, k: -1, p: -1 }[event.key.toLowerCase()];
  if (direction && !(event.ctrlKey || event.metaKey || event.altKey)) step(direction);
});

// Links to rules and to quoted words

const targetOf = (hash) => document.getElementById(hash.slice(1));

// Side by side, a value is lit in the column of its own side.
function light(hash) {
  const target = targetOf(hash);
  let words = target ? all(`[data-quotes~="${target.id}"]`, sheet).filter(isShown) : [];
  const side = target?.dataset.side;
  const own = words.filter((word) => Boolean(word.closest(".old")) === (side === "before"));
  if (side && own.length) words = own;
  highlight("quoted", words);
  return words;
}

function follow(hash) {
  const target = targetOf(hash);
  if (!target || !sheet.contains(target)) return;
  const quoted = all(`[data-quotes~="${target.id}"]`, sheet).filter((w) => !w.closest(".old"));
  [target, ...quoted].forEach(unfold);
  // Whoever follows a link to a heading wants the text below it.
  if (target.nextElementSibling?.matches(".fold")) target.nextElementSibling.open = true;
  const oneSided = ["before", "after"].includes(sheet.dataset.view);
  if (oneSided && ![target, ...quoted].every(isShown)) setView("redline");
  show(0);
  const words = light(hash);
  // The browser scrolls to the target itself after this handler, so the words come a frame later.
  requestAnimationFrame(() =>
    words.length ? words[0].scrollIntoView({ block: "center" }) : target.scrollIntoView(),
  );
}

addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#"]');
  if (link?.hash === location.hash) follow(link.hash);
});
addEventListener("hashchange", () => follow(location.hash));
addEventListener("load", () => follow(location.hash));

// A picture that is wider than its place opens on its subject

for (const pan of all(".pan")) {
  pan.parentElement.ontoggle = () =>
    (pan.scrollLeft = pan.dataset.focus * pan.scrollWidth - pan.clientWidth / 3);
}

// Printing

// In CSS pixels: A4, the narrower paper, less the margins of the page and of the text.
const PRINTED_WIDTH = 560;
let unfolded = [];

function fitToPaper(table) {
  table.style.width = table.style.minWidth = "min-content";
  // Print sets type at five sixths of its size on screen.
  const needed = (table.offsetWidth * 5) / 6;
  table.style.width = table.style.minWidth = "";
  const room = table.closest(".passage:has(> .old)") && sheet.dataset.view === "side" ? 0.55 : 1;
  table.style.setProperty("--fit", Math.min(1, (PRINTED_WIDTH * room) / needed));
}

addEventListener("beforeprint", () => {
  unfolded = all(":is(.more, details.terms):not([open])");
  for (const fold of unfolded) fold.open = true;
  all(".text table").filter(isShown).forEach(fitToPaper);
});
addEventListener("afterprint", () => unfolded.forEach((fold) => (fold.open = false)));

// The outline follows the reader

const outline = document.querySelector(".outline");
const entries = all("a", outline).map((link) => [link, document.getElementById(link.hash.slice(1))]);
const narrow = matchMedia("(max-width: 60rem)");
const fitOutline = () => (outline.firstElementChild.open = !narrow.matches);
narrow.onchange = fitOutline;
fitOutline();

function markPlace() {
  // A rule counts as reached when it is within a few lines of the toolbar.
  const line = textTop() + 80;
  const [link] =
    entries.findLast(
      ([, target]) => isShown(target) && target.getBoundingClientRect().top < line,
    ) ?? [];
  highlight("here", link ? [link] : []);
  if (!link || narrow.matches) return;
  const offset = link.getBoundingClientRect().top - outline.getBoundingClientRect().top;
  if (offset < 0 || offset > outline.clientHeight - 60) {
    outline.scrollTop += offset - outline.clientHeight / 3;
  }
}

let settling;
addEventListener("scroll", () => {
  clearTimeout(settling);
  settling = setTimeout(markPlace, 60);
});
