// Moves through the rows and sends each decision. The server answers with the rows as they stand.
import { editor } from "./editor.js";
import { source } from "./source.js";

const base = document.querySelector(".work").dataset.url;
const byId = (id) => document.getElementById(id);
const rows = () => [...document.querySelectorAll(".row")];
const current = () => document.querySelector(".row[aria-current]");
const keyOf = (row) => row.id.replace("row-", "");
const openDialog = () => document.querySelector("dialog[open]");
const STATUS_MS = 3500;
const STOPPED = "Not saved: ruledelta is not answering here. Start it again, and open the address that it prints.";

let lit;

function select(row, { focus = true } = {}) {
  if (!row) return;
  current()?.removeAttribute("aria-current");
  row.setAttribute("aria-current", "true");
  if (focus) row.focus({ preventScroll: true });
  if (focus) row.scrollIntoView({ block: "nearest" });
  if (lit !== row.id) source.show(JSON.parse(row.dataset.lights), Number(row.dataset.page));
  lit = row.id;
  history.replaceState(null, "", `?row=${keyOf(row)}`);
}

function nextOpen() {
  const all = rows();
  const place = all.indexOf(current());
  return [...all.slice(place + 1), ...all.slice(0, place)].find((row) => row.matches(".open"));
}

let fading;

function say(message, failed = false) {
  Object.assign(byId("status"), { textContent: message, className: failed ? "failed" : "" });
  clearTimeout(fading);
  if (!failed) fading = setTimeout(say, STATUS_MS, "");
}

function close(dialog) {
  dialog?.close();
  byId("desk").inert = false;
  current()?.focus({ preventScroll: true });
}

// Keys may come faster than answers, so each waits for the one before. A failure drops the rest.
let queue = Promise.resolve();
let waiting = 0;
let failures = 0;

function inTurn(work) {
  const seen = failures;
  waiting++;
  queue = queue
    .then(() => seen === failures && work())
    .catch(reportError)
    .finally(() => waiting--);
}

function renew(html) {
  const old = byId("desk");
  const [key, top, logOpen] = [current()?.id, old.firstElementChild.scrollTop, byId("log")?.open];
  old.outerHTML = html;
  byId("desk").inert = editor.dialog.open;
  if (logOpen) byId("log").open = true;
  select(byId(key) ?? rows()[0], { focus: false });
  byId("desk").firstElementChild.scrollTop = top;
}

async function decide(fields, form) {
  const body = new URLSearchParams({ ...fields, seen: byId("desk").dataset.stamp });
  let response, answer;
  try {
    response = await fetch(`${base}/decisions`, { method: "POST", body, headers: { Accept: "application/json" } });
    answer = await response.json();
  } catch {
    answer = { message: STOPPED };
    response = null;
  }
  if (answer.html) renew(answer.html);
  if (!response?.ok) {
    failures++;
    if (!form?.isConnected) return say(answer.message, true);
    form.querySelector(".error").textContent = answer.message;
    return form.querySelector(".error").scrollIntoView({ block: "nearest" });
  }
  close(openDialog());
  say(answer.message);
  if (fields.action === "sign_off") {
    byId("desk").firstElementChild.scrollTop = 0;
    return byId("audit").focus();
  }
  const movesOn = ["accept", "reject", "set_aside", "accept_certain"].includes(fields.action);
  const stays = fields.action === "accept_certain" && current()?.matches(".open");
  const own = fields.action === "accept_certain" ? null : byId(`row-${answer.row}`);
  select((movesOn && !stays && nextOpen()) || own || current());
}

function askFor(action, title, label, row = "") {
  const form = byId("note").querySelector("form");
  form.reset();
  form.querySelector(".error").textContent = "";
  form.elements.action.value = action;
  form.elements.row.value = row;
  byId("note-title").textContent = title;
  byId("note-label").textContent = label;
  form.querySelector(".primary").textContent = action === "reopen" ? "Reopen" : "Save";
  byId("note").showModal();
}

const alike = () => current().querySelector(".alike[aria-pressed=true]")?.dataset.count ?? "";
const onRow = (action) => () => decide({ action, row: keyOf(current()), alike: alike() });
const ACTIONS = {
  accept: onRow("accept"),
  reject: onRow("reject"),
  clear: onRow("clear"),
  set_aside: onRow("set_aside"),
  accept_certain: () => decide({ action: "accept_certain" }),
  undo: () => decide({ action: "undo" }),
  correct: () => editor.correct(current(), keyOf(current()), alike()),
  alike: () => current().querySelector(".alike").setAttribute("aria-pressed", !alike()),
  restate: () => editor.restate(current(), keyOf(current())),
  add: () => editor.add(current()),
  comment: () => askFor("comment", "Comment", current().dataset.name, keyOf(current())),
  remark: () => askFor("comment", "Comment", "On the filing as a whole"),
  reopen: () => askFor("reopen", "Reopen the review", "Why? The sign-off stays in the log, with your reason."),
  doubt: () => {
    close(openDialog());
    select(document.querySelector(".row.doubt.open"));
  },
};

function press(button) {
  if (!button || button.disabled) return;
  if (button.dataset.do) return ACTIONS[button.dataset.do]();
  close(openDialog());
  if (button.dataset.opens) byId(button.dataset.opens).showModal();
}

// A letter presses the button that shows it: the current row's, or else the review's.
function buttonFor(key) {
  const selector = `[aria-keyshortcuts="${key}"]`;
  return current()?.querySelector(selector) ?? document.querySelector(`#desk ${selector}:not(.row *)`);
}

const move = (step) => () => select(rows()[rows().indexOf(current()) + step]);
const KEYS = {
  J: move(1),
  K: move(-1),
  B: () => void source.lead(),
  V: () => source.switchView(),
  Z: () => source.zoom(),
  "[": () => source.turnPage(-1),
  "]": () => source.turnPage(1),
};

function keyName(event) {
  const inRows = event.target.matches(".row, body");
  const arrow = inRows && { ArrowDown: "J", ArrowUp: "K" }[event.key];
  const isLetter = /^[a-z]$/i.test(event.key);
  const name = event.key.toUpperCase();
  if ((event.ctrlKey || event.metaKey) && name === "Z") return "U";
  // AltGr, which some keyboards need for a bracket, shows as Ctrl and Alt.
  if (event.metaKey || (isLetter && (event.ctrlKey || event.altKey))) return null;
  return arrow || (event.key.length === 1 && (isLetter && event.shiftKey ? `Shift+${name}` : name));
}

addEventListener("keydown", (event) => {
  const dialog = openDialog();
  if (dialog === editor.dialog && event.key === "Escape") return close(dialog);
  if (dialog && event.key === "Enter" && !event.shiftKey && !event.isComposing && event.target.matches("textarea, select")) {
    event.preventDefault();
    return event.target.form.requestSubmit();
  }
  const key = keyName(event);
  if (dialog || !key || event.target.matches("input:not([type=radio])")) return;
  if (!(key in KEYS) && !/^(Shift\+)?[A-Z?]$/.test(key)) return;
  event.preventDefault();
  // A key that is held down may move, and must not decide.
  if (event.repeat && !(key in KEYS)) return;
  inTurn(() => openDialog() || (key in KEYS ? KEYS[key]() : press(buttonFor(key))));
});

addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do], [data-opens], [data-closes]");
  const row = target.closest(".row");
  // The second click of a double click would land on the next row.
  if (button) return waiting && row ? undefined : inTurn(() => press(button));
  if (row !== current()) return select(row);
  const side = target.closest(".before, .after");
  if (side) source.lead(side.classList[0]);
});

// Only for the keyboard: a row that opens under a pressed pointer would move what is being clicked.
addEventListener("focusin", ({ target }) => {
  if (target.matches(".row:focus-visible") && target !== current()) select(target);
});

addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.closest("dialog") || form.method === "post") return;
  event.preventDefault();
  inTurn(() => form.closest("dialog").open && decide(Object.fromEntries(new FormData(form)), form));
});

const first = byId(`row-${new URLSearchParams(location.search).get("row")}`) ?? document.querySelector(".row.open");
if (first || rows().length) select(first ?? rows()[0], { focus: Boolean(first) });
else source.show([], 1);
