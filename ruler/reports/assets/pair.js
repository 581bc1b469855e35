// Selects statements. A line or ribbon lists its own in `data-statements`; each has a template that explains it.
// A line of the target also lists, in `data-notes`, the templates that say who vouches for it.

const why = byId("why");
const invitation = [...(byId("said")?.children ?? [])];
const entries = [...document.querySelectorAll("#review li")];
const REVIEW_STEPS = { r: 1, R: -1 };
const STEPS = { j: 1, k: -1, n: 1, p: -1, ArrowDown: 1, ArrowUp: -1 };
const statementsOf = (element) => element.dataset.statements?.split(" ") ?? [];
const notesOf = (element) => element.dataset.notes?.split(" ") ?? [];
const linesOf = (entry, role) => entry.dataset[role].split(" ").flatMap((line) => byId(`${role}-${line}`) ?? []);

const shownAt = new Map();
for (const element of document.querySelectorAll("[data-statements]")) {
  for (const statement of statementsOf(element)) {
    shownAt.set(statement, [...(shownAt.get(statement) ?? []), element]);
  }
}

let selected = [];
let current = null;
let position = -1;

function select(line) {
  const statements = line ? statementsOf(line) : [];
  const lines = line ? [line, ...statements.flatMap((statement) => shownAt.get(statement))] : [];
  show(lines, [...new Set(lines.flatMap(notesOf))], statements);
}

// Selects the lines, of which the first leads, and fills the panel.
function show(lines, notes, statements) {
  for (const element of selected) element.removeAttribute("aria-selected");
  selected = lines;
  for (const element of selected) element.setAttribute("aria-selected", "true");
  current = lines[0] ?? current;
  lines[0]?.closest(".pane").setAttribute("aria-activedescendant", lines[0].id);
  const ids = [...notes, ...statements.map((statement) => `statement-${statement}`)];
  byId("said").replaceChildren(...(ids.length ? ids.map((id) => byId(id).content.cloneNode(true)) : invitation));
  why.scrollTop = 0;
  const listed = entries.findIndex((entry) => notes.includes(entry.dataset.note));
  if (listed >= 0) markEntry(listed);
}

function markEntry(nth) {
  if (!entries.length) return;
  entries[position]?.removeAttribute("aria-current");
  position = nth;
  entries[position]?.setAttribute("aria-current", "true");
  byId("position").textContent = `${nth < 0 ? "" : `${nth + 1} of `}${entries.length} to review`;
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
  const isNew = (line) => (line.dataset.statements || line.dataset.notes) && !selected.includes(line);
  const next = lines.slice(lines.indexOf(start) + 1).find((line) => isNew(line) && fits(line));
  if (next) visit(next, "nearest");
}

// Leaves the focus where it is, so that a button can be pressed again.
function review(entry) {
  const [targets, sources] = [linesOf(entry, "target"), linesOf(entry, "source")];
  [...targets, ...sources].forEach(unfold);
  const statements = [...new Set(sources.flatMap(statementsOf))];
  const shared = statements.filter((statement) => statementsOf(targets[0]).includes(statement));
  show([...targets, ...sources], [entry.dataset.note], shared.length ? shared : statements);
  targets[0].scrollIntoView({ block: "center", inline: "start" });
}

// Goes round at either end.
function stepThroughList(step) {
  const start = position < 0 && step < 0 ? 0 : position;
  if (entries.length) review(entries.at((start + step) % entries.length));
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
  const line = target.closest(".line[data-statements], .line[data-notes]");
  if (line) select(line);
  else if (target.matches("[data-step]")) stepThroughList(Number(target.dataset.step));
  else if (target.matches("#review .jump")) review(target.closest("li"));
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
  if (event.key in REVIEW_STEPS) stepThroughList(REVIEW_STEPS[event.key]);
  if (event.key in STEPS && (focused || !event.key.startsWith("Arrow"))) {
    const onlyDoubtful = "np".includes(event.key);
    move(focused?.dataset.role ?? "source", STEPS[event.key], (line) => !(onlyDoubtful && line.matches(".rule")));
    event.preventDefault();
  }
});

const opened = shownAt.get(why?.dataset.opened);
if (opened) select(opened[0]);
markEntry(-1); // The first step is to the first entry, whatever the page opens on.
