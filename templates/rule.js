// Shows a history as redlines, or as one side of them.
document.documentElement.classList.add("js");
document.addEventListener("change", (event) => {
  document.body.dataset.view = event.target.value;
});
