"use strict";
const tools = document.querySelector(".tools");
const search = tools.querySelector("input");
const buttons = [...tools.querySelectorAll("button")];
const clauses = [...document.querySelectorAll(".clause")];
const openedBySearch = new Set();
const texts = new Map();
let wanted = "";

const normal = (text) => text.toLowerCase().replace(/\s+/g, " ").trim();

function holds(element, phrase) {
  if (!texts.has(element)) texts.set(element, normal(element.textContent));
  return texts.get(element).includes(phrase);
}

// A clause that matches in its own words keeps all its scenarios. Otherwise it opens on the matches.
function narrow(clause, phrase) {
  const whole = !phrase || [...clause.querySelectorAll(".margin, .words")].some((part) => holds(part, phrase));
  for (const scenario of clause.querySelectorAll(".scenario")) {
    scenario.hidden = !whole && !holds(scenario, phrase);
  }
  clause.hidden = (wanted !== "" && clause.dataset.status !== wanted) || !(whole || holds(clause, phrase));
  const more = clause.querySelector(".more");
  if (!whole && !clause.hidden && more && !more.open) {
    more.open = true;
    openedBySearch.add(more);
  }
}

function apply() {
  const phrase = normal(search.value);
  for (const more of openedBySearch) more.open = false;
  openedBySearch.clear();
  for (const clause of clauses) narrow(clause, phrase);
  for (const button of buttons) button.setAttribute("aria-pressed", button.value === wanted);
  const shown = clauses.filter((clause) => !clause.hidden).length;
  tools.querySelector("output").value = wanted || phrase ? `${shown} of ${clauses.length} clauses` : "";
}

function filter() {
  // The list may shrink from under a reader who has scrolled down it.
  const scrolled = tools.getBoundingClientRect().top <= 0;
  apply();
  if (scrolled) clauses.find((clause) => !clause.hidden)?.scrollIntoView();
}

function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (!target) return;
  if (target.closest("[hidden]")) {
    wanted = search.value = "";
    apply();
  }
  for (const details of [target.querySelector(":scope > .matter > .more"), target.closest(".more"), target.closest(".scenario")]) {
    if (details) details.open = true;
  }
  target.scrollIntoView();
}

for (const button of buttons) {
  button.addEventListener("click", () => {
    wanted = button.value;
    filter();
  });
}
search.addEventListener("input", filter);
addEventListener("hashchange", () => reveal(location.hash));
// Following the link that is already in the address bar changes no hash.
addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link && link.hash === location.hash) reveal(link.hash);
});
tools.hidden = false;
reveal(location.hash);
