// Selects statements. A line or ribbon lists its own in `data-statements`; each has a template that explains it.

const why = byId("why");
const invitation = [...(why?.children ?? [])];
const STEPS = { j: 1, k: -1, n: 1, p: -1, ArrowDown: 1, ArrowUp: -1 };
const statementsOf = (element) => element.dataset.statements?.split(" ") ?? [];

const shownAt = new Map();
for (const element of document.querySelectorAll("[data-statements]")) {
  for (const statement of statementsOf(element)) {
    shownAt.set(statement, [...(shownAt.get(statement) ?? []), element]);
  }
}

let selected = [];
let current = null;

function select(line) {
  const statements = line ? statementsOf(line) : [];
  for (const element of selected) element.removeAttribute("aria-selected");
  selected = line ? [line, ...statements.flatMap((statement) => shownAt.get(statement))] : [];
  for (const element of selected) element.setAttribute("aria-selected", "true");
  current = line ?? current;
  line?.closest(".pane").setAttribute("aria-activedescendant", line.id);
  const explanations = statements.map((statement) => byId(`statement-${statement}`).content.cloneNode(true));
  why.replaceChildren(...(explanations.length ? explanations : invitation));
  why.scrollTop = 0;
}

function unfold(element) {
  const section = element.closest(".section");
  if (section) section.open = true;
}

function visit(line, block) {
  if (!line) return;
  unfold(line);
  select(line);
  line.closest(".pane").focus({ preventScroll: true });
  line.scrollIntoView({ block, inline: "start" });
}

// Moves to the next statement of a program, from the selected line or from its partner there.
function move(role, step, fits) {
  const lines = [...document.querySelectorAll(`[data-role="${role}"] .line`)];
  const start = [current, ...selected].find((element) => lines.includes(element));
  if (step < 0) lines.reverse();
  const isNew = (line) => line.dataset.statements && !selected.includes(line);
  const next = lines.slice(lines.indexOf(start) + 1).find((line) => isNew(line) && fits(line));
  if (next) visit(next, "nearest");
}

function showSection(section) {
  unfold(section);
  section.firstElementChild.focus({ preventScroll: true });
  section.scrollIntoView();
}

function unfoldAll(open) {
  for (const section of document.querySelectorAll(".section")) section.open = open;
}

// A page in a file or a frame may have no clipboard, but it can always copy a selection.
function copy(button) {
  getSelection().selectAllChildren(button.parentElement.nextElementSibling);
  if (document.execCommand("copy")) button.textContent = "Copied";
}

document.addEventListener("click", ({ target }) => {
  const line = target.closest(".line[data-statements]");
  if (line) select(line);
  else if (target.matches("path")) select(shownAt.get(target.dataset.statements)[0]);
  else if (target.matches("[data-section]")) showSection(byId(target.dataset.section));
  else if (target.matches("[data-unfold]")) unfoldAll(Boolean(target.dataset.unfold));
  else if (target.matches(".jump")) visit(byId(target.dataset.line), "center");
  else if (target.matches(".copy")) copy(target);
});

document.addEventListener("keydown", (event) => {
  if (!why || event.ctrlKey || event.metaKey || event.altKey) return;
  const focused = event.target.closest(".pane");
  if (event.key === "Escape") select(null);
  if (event.key in STEPS && (focused || !event.key.startsWith("Arrow"))) {
    const onlyDoubtful = "np".includes(event.key);
    move(focused?.dataset.role ?? "source", STEPS[event.key], (line) => !(onlyDoubtful && line.matches(".rule")));
    event.preventDefault();
  }
});

const opened = shownAt.get(why?.dataset.opened);
if (opened) select(opened[0]);
