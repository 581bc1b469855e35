// The table of cases. Only one page of rows is ever in the document. batch.py gives the order of the columns.

const PAGE = 100;
const [ID, STATUS, SECONDS, FINDING] = [0, 1, 7, 8];
const rows = JSON.parse(byId("rows").textContent);
const texts = new Map(rows.map((row) => [row, `${row[ID]} ${row[STATUS]} ${row[FINDING]}`.toLowerCase()]));
const statuses = new Set();
let matching = rows;
let first = 0;

function cell(value, column) {
  const element = document.createElement("td");
  if (column === STATUS) {
    element.append(Object.assign(document.createElement("span"), { className: `badge ${value}`, textContent: value }));
  } else {
    element.textContent = column === SECONDS ? value.toFixed(2) : value;
    element.classList.toggle("count", typeof value === "number");
  }
  return element;
}

function show(start) {
  first = start;
  const page = matching.slice(first, first + PAGE);
  byId("shown").replaceChildren();
  for (const row of page) byId("shown").insertRow().append(...row.map(cell));
  const [from, to, all] = [first + 1, first + page.length, matching.length].map((n) => n.toLocaleString("en"));
  byId("range").textContent = page.length ? `${from}–${to} of ${all}` : "No case matches";
  byId("earlier").disabled = first === 0;
  byId("later").disabled = first + PAGE >= matching.length;
}

function filter() {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  const hasStatus = (row) => !statuses.size || statuses.has(row[STATUS]);
  matching = rows.filter((row) => hasStatus(row) && words.every((word) => texts.get(row).includes(word)));
  show(0);
}

function sortBy(button) {
  const [heading, column] = [button.parentElement, Number(button.dataset.column)];
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.children) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  rows.sort((one, other) => sign * ((one[column] > other[column]) - (one[column] < other[column])));
  filter();
}

function toggle(button) {
  if (!statuses.delete(button.dataset.status)) statuses.add(button.dataset.status);
  button.ariaPressed = statuses.has(button.dataset.status);
  filter();
}

for (const button of document.querySelectorAll("[data-column]")) button.addEventListener("click", () => sortBy(button));
for (const button of document.querySelectorAll("[data-status]")) button.addEventListener("click", () => toggle(button));
byId("filter").addEventListener("input", filter);
byId("earlier").addEventListener("click", () => show(first - PAGE));
byId("later").addEventListener("click", () => show(first + PAGE));
document.addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== byId("filter")) {
    event.preventDefault();
    byId("filter").focus();
  }
});

filter();
