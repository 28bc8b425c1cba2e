// Enhancements of the input sheet: it works without this file. It builds on site.js.
"use strict";

// Completes the value that is being typed in a box, which may hold a list.
class BoxCompleter extends Completer {
  constructor(input) {
    input.dataset.complete = input.dataset.address;
    super(input);
  }

  parts() {
    const { value, dataset } = this.input;
    const cut = dataset.separator ? value.lastIndexOf(dataset.separator) + 1 : 0;
    return [value.slice(0, cut), value.slice(cut)];
  }

  sought() {
    return this.parts()[1].trimStart();
  }

  take(text) {
    this.input.value = this.parts()[0];
    addValue(this.input, text);
  }
}

function addValue(input, text) {
  const separator = input.dataset.separator;
  const values = separator ? input.value.split(separator).map((one) => one.trim()).filter(Boolean) : [];
  if (!values.some((one) => one.toLowerCase() === text.toLowerCase())) values.push(text);
  input.value = separator === "/" ? `/${values.join("//")}/` : values.join(`${separator} `);
  input.dispatchEvent(new Event("change", { bubbles: true }));
}

class Sheet {
  static PAUSE = 700; // ms of no typing before the sheet is checked

  constructor(form) {
    this.form = form;
    this.visited = new Set();
    this.blankRows = new Map(
      [...form.querySelectorAll("[data-repeats]")].map((box) => [box, [...box.querySelectorAll(".row")].pop().cloneNode(true)]),
    );
    this.complete(form);
    this.showLevels();
    for (const note of form.querySelectorAll("[data-scripted]")) note.hidden = false;
    for (const kind of ["input", "change"]) form.addEventListener(kind, (event) => this.changed(event.target));
    form.addEventListener("focusout", (event) => this.visited.add(event.target.closest(".box")));
    form.addEventListener("keydown", (event) => this.pressed(event));
    form.addEventListener("click", (event) => this.takeSuggestion(event.target.closest("[data-add]")));
    form.addEventListener("submit", () => (this.unsaved = false));
    window.addEventListener("beforeunload", (event) => this.unsaved && event.preventDefault());
  }

  complete(within) {
    for (const input of within.querySelectorAll("input[data-address]")) new BoxCompleter(input);
  }

  changed(input) {
    this.unsaved = true;
    if (input.matches("[data-levels]")) this.showLevels();
    this.keepBlankRow(input.closest("[data-repeats]"));
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.check().catch(() => {}), Sheet.PAUSE);
  }

  // A level that the record does not have is hidden, unless something is typed in it.
  showLevels() {
    const levels = this.form.querySelector("[data-levels]")?.value;
    for (const part of this.form.querySelectorAll("[data-section=A], [data-section=M], [data-section=S]")) {
      const filled = [...part.elements].some((input) => input.value);
      part.hidden = Boolean(levels) && !levels.includes(part.dataset.section) && !filled;
    }
  }

  keepBlankRow(box) {
    const rows = box?.querySelectorAll(".row");
    const last = rows?.[rows.length - 1];
    if (!last || ![...last.querySelectorAll("input, textarea")].some((input) => input.value)) return;
    const row = this.blankRows.get(box).cloneNode(true);
    for (const input of row.querySelectorAll("input, textarea")) {
      input.id = `${input.id.split("--")[0]}--${rows.length + 1}`;
      const label = input.parentElement.querySelector("label");
      if (label) label.htmlFor = input.id;
      else input.setAttribute("aria-label", box.querySelector(".box-label").textContent);
    }
    last.after(row);
    this.complete(row);
  }

  pressed(event) {
    if (event.defaultPrevented || event.isComposing) return;
    const withControl = event.ctrlKey || event.metaKey;
    if (withControl && (event.key === "Enter" || event.code === "KeyS")) {
      this.form.requestSubmit(document.getElementById(event.key === "Enter" ? "save" : "save-draft"));
    } else if (event.key === "Enter" && event.target.matches("input, textarea, select")) {
      const inputs = [...this.form.querySelectorAll(".box :is(input, textarea, select), #save")];
      const open = inputs.filter((one) => one.offsetParent && !one.closest("details:not([open])"));
      // From a row of tick boxes, on to the next box.
      const isNext = (one) => one.type !== "checkbox" || one.name !== event.target.name;
      open.slice(open.indexOf(event.target) + 1).find(isNext)?.focus();
    } else {
      return;
    }
    event.preventDefault();
  }

  takeSuggestion(button) {
    if (!button) return;
    const inputs = [...this.form.querySelectorAll(`[data-list=${button.dataset.add}]`)];
    const takesMore = (one) => one.dataset.separator && button.dataset.add !== "category";
    const input = inputs.find((one) => !one.value || takesMore(one));
    if (input && !inputs.some((one) => one.value === button.value)) addValue(input, button.value);
  }

  async check() {
    this.request?.abort();
    this.request = new AbortController();
    const body = new URLSearchParams(new FormData(this.form));
    body.set("do", "live");
    const headers = { Accept: "application/json" };
    const options = { method: "POST", body, headers, signal: this.request.signal };
    const response = await fetch(this.form.action, options);
    if (!response.ok) return;
    // The server has escaped whatever the cataloguer typed.
    const { faults, helps } = await response.json();
    for (const place of this.form.querySelectorAll("[data-faults]")) {
      const box = place.closest(".box");
      const folded = box?.closest("details");
      // A box further down is not yet blamed for being empty.
      const due = !box || folded || place.children.length || this.visited.has(box);
      place.innerHTML = (due && faults[place.dataset.faults]) || "";
      if (folded && place.children.length) folded.open = true;
    }
    document.getElementById("helps").innerHTML = helps;
  }
}

const sheetForm = document.getElementById("sheet");
if (sheetForm) new Sheet(sheetForm);

// A file may be dropped anywhere on its panel.
for (const zone of document.querySelectorAll(".drop")) {
  const input = zone.querySelector("input");
  input.form.addEventListener("dragover", (event) => event.preventDefault());
  input.form.addEventListener("drop", (event) => {
    event.preventDefault();
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change"));
  });
}
