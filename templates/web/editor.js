// The form in which a row is corrected, or a missed change is added.
import { source } from "./source.js";

const dialog = document.getElementById("editor");
const form = dialog.querySelector("form");
const inputs = form.elements;
const FIGURE = /-?\d[\d,]*(?:\.\d+)?|\.\d+/g;

function open(title, values, first) {
  form.reset();
  form.querySelector(".error").textContent = "";
  dialog.querySelector("h2").textContent = title;
  // A saved result may have a field that this release does not list.
  const isListed = [...inputs.field.options].some((option) => option.value === values.field);
  if (values.field && !isListed) inputs.field.add(new Option(values.field));
  for (const input of inputs) {
    if (input.type === "checkbox") input.checked = input.name in values;
    else if (input.name) input.value = values[input.name] ?? "";
  }
  inputs.words.readOnly = values.action === "correct";
  document.getElementById("desk").inert = true;
  dialog.show();
  inputs[first].focus();
  inputs[first].select?.();
}

// The product and date that a new row most likely has.
function likely(row) {
  const fields = JSON.parse(row?.dataset.fields ?? "{}");
  const [only, another] = document.getElementById("products").options;
  const sole = only && !another ? { product: only.value, symbols: only.dataset.symbols } : {};
  const { product, symbols } = fields.product ? fields : sole;
  return { product, symbols, effective: document.getElementById("desk").dataset.effective };
}

// Only where the words leave no choice: one figure, or one struck beside one inserted.
function fromWords({ span, words, before, after }) {
  const [old, fresh] = [before, after].map((text) => text.match(FIGURE) ?? []);
  const own = (ours, theirs) => {
    const figures = before === after ? ours : ours.filter((figure) => !theirs.includes(figure));
    return figures.length === 1 ? figures[0] : "";
  };
  return { span, words, before: before === after ? "" : own(old, fresh), after: own(fresh, old) };
}

export const editor = {
  dialog,
  correct(row, key, alike) {
    const fields = JSON.parse(row.dataset.fields);
    const values = { ...(fields.field ? {} : likely(row)), ...fields, action: "correct", row: key, alike };
    if (!fields.field) return open("Enter this figure as a change", values, "field");
    open(alike ? `Correct this for ${alike} products` : "Correct this row", values, "after");
  },
  restate(row, key) {
    open("Add this change again", { ...JSON.parse(row.dataset.fields), action: "add", row: key }, "words");
  },
  add(row) {
    const words = source.chosen ? fromWords(source.chosen) : {};
    open("Add a missed change", { ...likely(row), ...words, action: "add" }, source.chosen ? "field" : "words");
    document.getElementById("take").hidden = true;
  },
};

source.pane.addEventListener("chosen", () => {
  if (!dialog.open) return;
  document.getElementById("take").hidden = true;
  if (inputs.words.readOnly) return;
  inputs.words.value = source.chosen.words;
  inputs.span.value = source.chosen.span;
});
inputs.words.addEventListener("input", () => (inputs.span.value = ""));
inputs.product.addEventListener("input", () => {
  const known = [...document.getElementById("products").options];
  const same = known.find((option) => option.value === inputs.product.value);
  if (same) inputs.symbols.value = same.dataset.symbols;
});
dialog.addEventListener("close", () => dialog.open || source.forget());
