"use strict";
// The index reads in full without this script, which adds sorting and filtering.
document.documentElement.classList.add("js");

const rows = [...document.querySelectorAll(".filings tbody tr")];
const heads = [...document.querySelectorAll(".filings thead th")];
const [words, kind, flagged, shown] = ["words", "kind", "flagged", "shown"].map((id) =>
  document.getElementById(id),
);
const { compare } = new Intl.Collator("en", { numeric: true });

const texts = new Map(rows.map((row) => [row, `${row.textContent} ${row.dataset.words}`.toLowerCase()]));

// The address holds the filter and the order, so that Back and a bookmark restore them.
function remember() {
  const head = heads.find((head) => head.hasAttribute("aria-sort"));
  const state = {
    words: words.value,
    kind: kind.value,
    flagged: flagged.checked ? "yes" : "",
    sort: `${head.cellIndex}-${head.getAttribute("aria-sort")}`,
  };
  history.replaceState(null, "", `?${new URLSearchParams(Object.entries(state).filter(([, v]) => v))}`);
}

function filter() {
  const wanted = words.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    row.hidden = !(
      wanted.every((word) => texts.get(row).includes(word)) &&
      [row.dataset.kind, ""].includes(kind.value) &&
      (!flagged.checked || "flagged" in row.dataset)
    );
  }
  const count = rows.filter((row) => !row.hidden).length;
  const filters = [
    words.value.trim() && `“${words.value.trim()}”`,
    kind.value && kind.selectedOptions[0].text.toLowerCase(),
    flagged.checked && "needs attention",
  ].filter(Boolean);
  shown.textContent = filters.length ? `${count} of ${rows.length} shown: ${filters.join(", ")}` : "";
}

function sort(head, descending) {
  for (const other of heads) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", descending ? "descending" : "ascending");
  const key = (row) => row.cells[head.cellIndex].dataset.key;
  // A row with nothing in the column goes last either way.
  const order = (a, b) => !key(a) - !key(b) || compare(key(a), key(b)) * (descending ? -1 : 1);
  rows[0].parentElement.append(...[...rows].sort(order));
}

function restore() {
  const state = new URLSearchParams(location.search);
  words.value = state.get("words") ?? "";
  kind.value = state.get("kind") ?? "";
  if (kind.selectedIndex < 0) kind.value = "";
  flagged.checked = state.has("flagged");
  const [column, order] = (state.get("sort") ?? "").split("-");
  if (order && heads[column]) sort(heads[column], order === "descending");
  filter();
}

for (const head of heads) {
  const button = document.createElement("button");
  button.append(...head.childNodes);
  button.onclick = () => {
    const was = head.getAttribute("aria-sort");
    sort(head, was ? was === "ascending" : "mostFirst" in head.dataset);
    remember();
  };
  head.append(button);
}

if (rows.length) {
  document.querySelector(".filters").addEventListener("input", () => {
    filter();
    remember();
  });
  addEventListener("pageshow", restore);
}
