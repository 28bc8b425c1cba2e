// Enhancements only: every page works without this file.
"use strict";

const announcer = document.getElementById("announcer");

for (const button of document.querySelectorAll("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => window.print());
}

// A file that would be refused is not first sent over a slow line.
for (const input of document.querySelectorAll("[data-max-bytes]")) {
  input.addEventListener("change", () => {
    const tooLarge = [...input.files].reduce((sum, file) => sum + file.size, 0) > Number(input.dataset.maxBytes);
    input.setCustomValidity(tooLarge ? input.dataset.tooLarge : "");
    input.reportValidity();
  });
}

// Marking without leaving the page. One request at a time, since each rewrites the same cookie.
let marking = Promise.resolve();
document.getElementById("marking")?.addEventListener("submit", (event) => {
  const form = event.target;
  const button = event.submitter;
  if (!button?.classList.contains("mark")) return;
  event.preventDefault();
  marking = marking.then(() => mark(form, button)).catch(() => submitPlainly(form, button));
});

async function mark(form, button) {
  const response = await fetch(form.action, {
    method: "POST",
    headers: { Accept: "application/json" },
    body: new URLSearchParams({ [button.name]: button.value }),
  });
  if (!response.ok) throw new Error(response.statusText);
  const { marked } = await response.json();
  button.name = button.name === "mark" ? "unmark" : "mark";
  button.setAttribute("aria-pressed", button.name === "unmark");
  const count = document.getElementById("marked-count");
  count.textContent = marked || "";
  announcer.textContent = count.parentElement.textContent;
}

// The server's own page then says what went wrong.
function submitPlainly(form, { name, value }) {
  form.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  form.submit();
}

// The search box as a combobox, after the ARIA Authoring Practices.
class Completer {
  static PAUSE = 180; // ms of no typing before asking

  constructor(input) {
    this.input = input;
    this.list = document.createElement("ul");
    this.list.id = `${input.id}-completions`;
    this.list.className = "completions";
    this.list.setAttribute("role", "listbox");
    this.list.setAttribute("aria-label", input.dataset.listName);
    input.after(this.list);
    input.autocomplete = "off";
    input.setAttribute("role", "combobox");
    input.setAttribute("aria-autocomplete", "list");
    input.setAttribute("aria-controls", this.list.id);
    this.close();
    input.addEventListener("input", () => this.typed());
    input.addEventListener("keydown", (event) => this.pressed(event));
    input.addEventListener("blur", () => this.close());
    this.list.addEventListener("mousedown", (event) => event.preventDefault());
    this.list.addEventListener("click", (event) => this.choose(event.target.closest("li")));
  }

  typed() {
    this.cancel();
    this.point(null);
    const text = this.sought();
    if (text.length < 2 || text.length > 100) return this.close();
    this.timer = setTimeout(() => this.ask(text).catch(() => {}), Completer.PAUSE);
  }

  async ask(q) {
    this.request = new AbortController();
    const query = new URLSearchParams({ q, lang: document.documentElement.lang });
    const response = await fetch(`${this.input.dataset.complete}?${query}`, this.request);
    this.show(response.ok ? (await response.json()).completions : []);
  }

  show(completions) {
    this.list.replaceChildren(...completions.map((each, place) => this.option(each, place)));
    this.list.hidden = !completions.length;
    this.input.setAttribute("aria-expanded", !this.list.hidden);
    this.point(null);
  }

  option({ text, note }, place) {
    const option = document.createElement("li");
    option.id = `${this.list.id}-${place}`;
    option.setAttribute("role", "option");
    option.dataset.text = text;
    option.append(
      Object.assign(document.createElement("span"), { textContent: text }),
      Object.assign(document.createElement("small"), { textContent: note }),
    );
    return option;
  }

  pressed(event) {
    if (this.list.hidden || event.isComposing) return;
    if (event.key === "ArrowDown") {
      this.point(this.current ? this.current.nextElementSibling : this.list.firstElementChild);
    } else if (event.key === "ArrowUp") {
      this.point(this.current ? this.current.previousElementSibling : this.list.lastElementChild);
    } else if (event.key === "Enter" && this.current) {
      this.choose(this.current);
    } else if (event.key === "Escape") {
      this.close();
    } else {
      return;
    }
    event.preventDefault();
  }

  point(option) {
    this.current?.removeAttribute("aria-selected");
    this.current = option;
    option?.setAttribute("aria-selected", "true");
    if (option) this.input.setAttribute("aria-activedescendant", option.id);
    else this.input.removeAttribute("aria-activedescendant");
  }

  choose(option) {
    if (!option) return;
    this.close();
    this.take(option.dataset.text);
  }

  sought() {
    return this.input.value.trimStart();
  }

  take(text) {
    this.input.value = text;
    this.input.form.requestSubmit();
  }

  cancel() {
    clearTimeout(this.timer);
    this.request?.abort();
  }

  close() {
    this.cancel();
    this.show([]);
  }
}

for (const input of document.querySelectorAll("[data-complete]")) new Completer(input);
