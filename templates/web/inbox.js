// Sends dropped files one by one, and follows them until they are read.
const drop = document.getElementById("drop");
const { url, mostBytes } = drop.dataset;
const sending = document.getElementById("sending");
const POLL_MS = 400;

async function load(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(response.statusText);
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

// What has not changed is left alone, so that it keeps its focus and scrolling.
function renew(id, from) {
  const [old, fresh] = [document, from].map((page) => page.getElementById(id));
  if (!old.isEqualNode(fresh)) old.replaceWith(fresh);
}

let polling = false;
let again = false;

async function follow() {
  again = true;
  if (polling) return;
  polling = true;
  const state = () => document.getElementById("uploads").dataset;
  try {
    for (let shown; again || Number(state().waiting); ) {
      again = false;
      renew("uploads", await load(url));
      if (shown !== state().done) {
        shown = state().done;
        const page = await load(location.href);
        for (const id of ["filings", "tally"]) renew(id, page);
      }
      await new Promise((wake) => setTimeout(wake, POLL_MS));
    }
  } catch {
    sending.textContent = "ruledelta has stopped. Start it again, and open the address that it prints.";
  }
  polling = false;
}

function refuse(name, reason) {
  const item = document.getElementById("refused").appendChild(document.createElement("li"));
  item.appendChild(document.createElement("b")).textContent = name;
  item.appendChild(document.createElement("span")).textContent = `Not added. ${reason}`;
}

async function send(file) {
  if (file.size > Number(mostBytes)) {
    return refuse(file.name, `It is larger than ${mostBytes / 1e6} MB; split it into smaller files.`);
  }
  try {
    const options = { method: "POST", body: file, headers: { Accept: "application/json" } };
    const response = await fetch(`${url}?${new URLSearchParams({ name: file.name })}`, options);
    if (!response.ok) refuse(file.name, (await response.json()).message);
  } catch {
    refuse(file.name, "It could not be sent; check that ruledelta is still running.");
  }
  follow();
}

async function sendAll(files) {
  document.getElementById("refused").replaceChildren();
  for (const [index, file] of files.entries()) {
    sending.textContent = `Sending ${index + 1} of ${files.length}…`;
    await send(file);
  }
  sending.textContent = "";
}

// The files of a dropped folder, without hidden ones.
async function filesOf(entry) {
  if (entry.isFile) return [await new Promise((done, fail) => entry.file(done, fail))];
  const [reader, files] = [entry.createReader(), []];
  for (let batch; (batch = await new Promise((done) => reader.readEntries(done))).length; ) {
    for (const inner of batch) if (!inner.name.startsWith(".")) files.push(...(await filesOf(inner)));
  }
  return files;
}

const hasFiles = (event) => event.dataTransfer.types.includes("Files");

addEventListener("dragover", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dragging"));
addEventListener("drop", async (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  const found = [...event.dataTransfer.items].map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesOf(entry) : (item.getAsFile() ?? []);
  });
  sendAll((await Promise.all(found)).flat());
});
drop.querySelector("input").addEventListener("change", ({ target }) => {
  const files = [...target.files];
  target.value = "";
  sendAll(files);
});

if (Number(document.getElementById("uploads").dataset.waiting)) follow();
