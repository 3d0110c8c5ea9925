// The source beside the rows: a page or the marked text, with a row's words lit.
// A light is [place, start, end, page, side], and a word on a page [place, start, end, ...box].
const pane = document.getElementById("source");
const base = document.querySelector(".work").dataset.url;
const pageCount = Number(pane.dataset.pages);
const [pageView, textView, note, take] = ["page", "text", "source-note", "take"].map((id) =>
  document.getElementById(id),
);
const [image, overlay] = pageView.querySelector(".leaf").children;
// A table may run on for pages after the one on which it starts.
const PAGES_AHEAD = 8;

let lights = [];
let wantedPage = 1;
let shown = { number: 0, words: [] };
let preferred = pageCount ? "page" : "text";
// An answer that comes after a later request is dropped.
let turn = 0;
let chosen = null;

async function get(path) {
  const response = await fetch(base + path);
  if (!response.ok) throw new Error(response.statusText);
  return response;
}

function once(make) {
  const made = new Map();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    made.get(key).catch(() => made.delete(key));
    return made.get(key);
  };
}

const wordsOf = once(async (number) => (await (await get(`/pages/${number}.json`)).json()).words);
const covers = ([place, start, end], word) => place === word[0] && start < word[2] && word[1] < end;
const isLit = (word) => lights.some((light) => covers(light, word));

function setView(view) {
  pageView.hidden = view !== "page";
  textView.hidden = view !== "text";
  for (const input of pane.querySelectorAll("[name=view]")) input.checked = input.value === view;
}

function centre(view, box) {
  const frame = view.getBoundingClientRect();
  const margin = frame.height / 6;
  if (box.top < frame.top + margin || box.bottom > frame.bottom - margin) {
    view.scrollTop += box.top - frame.top - Math.max((frame.height - box.height) * 0.4, margin);
  }
  if (box.left < frame.left || box.right > frame.right) {
    view.scrollLeft += box.left - frame.left - Math.max((frame.width - box.width) * 0.6, 8);
  }
}

// The page

function rectangle(kind, left, top, right, bottom) {
  const shape = document.createElementNS(overlay.namespaceURI, "rect");
  const attributes = { class: kind, x: left, y: top, width: right - left, height: bottom - top, rx: 3 };
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  return overlay.appendChild(shape);
}

// Neighbours on one line are drawn as one stroke.
function paint(kind, words) {
  for (const old of overlay.querySelectorAll(`.${kind}`)) old.remove();
  const strokes = [];
  for (const [, , , left, top, right, bottom] of words) {
    const last = strokes.at(-1);
    const height = bottom - top;
    if (last && Math.abs(last[1] - top) < height / 2 && Math.abs(left - last[2]) < height) last[2] = right;
    else strokes.push([left, top, right, bottom]);
  }
  return strokes.map(([left, top, right, bottom]) => rectangle(kind, left - 4, top - 2, right + 4, bottom + 2));
}

async function openPage(number, mine) {
  if (shown.number !== number) {
    const next = new Image();
    next.src = `${base}/pages/${number}.png`;
    await next.decode();
    if (mine !== turn) return;
    Object.assign(image, { src: next.src, alt: `Page ${number} of the source`, hidden: false });
    await image.decode();
    overlay.setAttribute("viewBox", `0 0 ${next.naturalWidth} ${next.naturalHeight}`);
    overlay.replaceChildren();
    shown = { number, words: [] };
    pageView.scrollTop = 0;
    document.getElementById("page-number").value = number;
    choose(null);
  }
  const words = await wordsOf(number);
  if (mine !== turn) return;
  shown.words = words;
  paint("light", words.filter(isLit));
  const first = lights.length ? words.find((word) => covers(lights[0], word)) : null;
  const [, , , , top, , bottom] = first ?? words.find(isLit) ?? [];
  overlay.querySelector(".pointer")?.remove();
  if (top === undefined) return;
  rectangle("pointer", 14, top - 2, 22, bottom + 2);
  const lit = [...overlay.querySelectorAll(".light")];
  const stroke = lit.find((shape) => Math.abs(shape.y.baseVal.value - top) < bottom - top) ?? lit[0];
  centre(pageView, stroke.getBoundingClientRect());
}

async function findPage(mine) {
  const first = lights[0]?.[3] ?? wantedPage;
  await openPage(Math.min(first, pageCount), mine);
  if (!lights.length) return true;
  const reach = lights[0][0].includes(",") ? PAGES_AHEAD : 1;
  for (let number = first; number <= Math.min(first + reach, pageCount) && mine === turn; number++) {
    if ((await wordsOf(number)).some((word) => covers(lights[0], word))) {
      await openPage(number, mine);
      return true;
    }
  }
  return shown.words.some(isLit);
}

// The marked text

const runsOfText = once(async () => {
  textView.firstElementChild.innerHTML = await (await get("/text")).text();
  for (const link of textView.querySelectorAll("a")) link.removeAttribute("href");
  const runs = new Map();
  for (const element of textView.querySelectorAll("[data-quotes]")) {
    const [place] = runOf(element);
    if (!runs.has(place)) runs.set(place, []);
    runs.get(place).push(element);
  }
  return runs;
});

// Anchors count characters, and the browser counts halves of some.
const characters = (text) => [...text];

function runOf(element) {
  const [place, start] = element.dataset.quotes.split("@");
  return [place, Number(start), Number(start) + characters(element.textContent).length];
}

async function openText(mine) {
  const runs = await runsOfText();
  if (mine !== turn) return;
  const ranges = lights.flatMap((light) =>
    (runs.get(light[0]) ?? [])
      .filter((element) => covers(light, runOf(element)))
      .map((element) => {
        const offset = (at) =>
          characters(element.textContent).slice(0, Math.max(at - runOf(element)[1], 0)).join("").length;
        const range = new Range();
        range.setStart(element.firstChild, offset(light[1]));
        range.setEnd(element.firstChild, offset(light[2]));
        return range;
      }),
  );
  CSS.highlights?.set("light", new Highlight(...ranges));
  if (!ranges.length) return;
  const table = ranges[0].startContainer.parentElement.closest(".scroller");
  if (table) centre(table, ranges[0].getBoundingClientRect());
  centre(textView, ranges[0].getBoundingClientRect());
}

async function busy(work) {
  const mine = ++turn;
  pane.setAttribute("aria-busy", "true");
  note.textContent = "";
  try {
    await work(mine);
  } catch {
    if (mine === turn) note.textContent = "The source could not be shown. Check that ruledelta is still running.";
  }
  if (mine === turn) pane.removeAttribute("aria-busy");
}

function refresh({ insist = false } = {}) {
  return busy(async (mine) => {
    setView(preferred);
    if (preferred === "text") return openText(mine);
    if ((await findPage(mine).catch(() => false)) || mine !== turn) return;
    note.textContent = `These words could not be found on the page${insist ? "." : ", so this is the marked text."}`;
    if (insist) return;
    setView("text");
    await openText(mine);
  });
}

// Choosing words: {span, words, before, after}

function choose(next) {
  chosen = next;
  if (!next) paint("chosen", []);
  take.hidden = !next || !document.querySelector("#desk [data-do=add]");
  if (next) pane.dispatchEvent(new Event("chosen"));
}

// A change rests on one paragraph or cell: of several, the last that has a figure.
async function chooseSpans(spans) {
  const runs = await runsOfText();
  const byPlace = new Map();
  for (const [place, start, end] of spans) byPlace.set(place, [byPlace.get(place)?.[0] ?? start, end]);
  const choices = [...byPlace].map(([place, [start, end]]) => {
    const text = (hidden) =>
      runs
        .get(place)
        .filter((element) => !hidden || !element.closest(hidden))
        .map((element) => {
          const from = runOf(element)[1];
          return characters(element.textContent).slice(Math.max(start - from, 0), Math.max(end - from, 0)).join("");
        })
        .join("")
        .trim();
    return { span: `${place}@${start}-${end}`, words: text(), before: text("ins"), after: text("del") };
  });
  const worded = choices.filter(({ words }) => words);
  choose(worded.findLast(({ words }) => /\d/.test(words)) ?? worded[0] ?? null);
}

document.addEventListener("selectionchange", () => {
  const selection = getSelection();
  if (!textView.contains(selection.anchorNode)) return;
  const range = selection.getRangeAt(0);
  const within = range.commonAncestorContainer.parentElement;
  const spans = [...within.parentElement.querySelectorAll("[data-quotes]")]
    .filter((element) => !range.collapsed && range.intersectsNode(element.firstChild))
    .map((element) => {
      const [place, start, end] = runOf(element);
      const at = (offset) => start + characters(element.textContent.slice(0, offset)).length;
      return [
        place,
        range.startContainer === element.firstChild ? at(range.startOffset) : start,
        range.endContainer === element.firstChild ? at(range.endOffset) : end,
      ];
    });
  chooseSpans(spans);
});

function nearestWord(event) {
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(overlay.getScreenCTM().inverse());
  // A step to another line counts for more than one along the line.
  const distances = shown.words.map(([, , , left, top, right, bottom]) =>
    Math.max(left - point.x, point.x - right, 0) + 10 * Math.max(top - point.y, point.y - bottom, 0),
  );
  return distances.indexOf(Math.min(...distances));
}

// A finger scrolls the page. It selects in the marked text.
overlay.addEventListener("pointerdown", (down) => {
  if (down.pointerType === "touch" || down.button || !shown.words.length) return;
  const first = nearestWord(down);
  let words = [];
  choose(null);
  overlay.setPointerCapture(down.pointerId);
  overlay.onpointermove = (move) => {
    if (!words.length && Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) < 4) return;
    const last = nearestWord(move);
    words = shown.words.slice(Math.min(first, last), Math.max(first, last) + 1);
    paint("chosen", words);
  };
  overlay.onlostpointercapture = () => {
    overlay.onpointermove = null;
    if (words.length) chooseSpans(words);
  };
});

export const source = {
  pane,
  get chosen() {
    return chosen;
  },
  forget() {
    if (textView.contains(getSelection().anchorNode)) getSelection().removeAllRanges();
    choose(null);
  },
  show(rowLights, page) {
    lights = rowLights;
    wantedPage = page || shown.number || 1;
    return refresh();
  },
  // Leads to one side's value; without a side, to the one that is not shown now.
  lead(side) {
    const first = lights.findIndex((light) => light[4] && (side ? light[4] === side : light[4] !== lights[0][4]));
    if (first >= 0) lights.unshift(...lights.splice(first, 1));
    return refresh();
  },
  switchView(view = pageView.hidden ? "page" : "text") {
    if (!pageCount) return;
    preferred = view;
    refresh({ insist: true });
  },
  turnPage(step) {
    const number = shown.number + step;
    if (!pageView.hidden && number >= 1 && number <= pageCount) busy((mine) => openPage(number, mine));
  },
  zoom() {
    if (pageView.hidden) return;
    document.getElementById("zoom").setAttribute("aria-pressed", pageView.classList.toggle("zoomed"));
    pageView.scrollLeft = (pageView.scrollWidth - pageView.clientWidth) / 2;
    busy((mine) => openPage(shown.number, mine));
  },
};

pane.addEventListener("change", ({ target }) => source.switchView(target.value));
pane.addEventListener("click", ({ target }) => {
  if (target.dataset.turns) source.turnPage(Number(target.dataset.turns));
  if (target.id === "zoom") source.zoom();
});
