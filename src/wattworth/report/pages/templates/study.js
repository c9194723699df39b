// The table of scenarios. Users' text enters the page only as text nodes, never as markup.
const PAGE_ROWS = 100;
const PRINTED_ROWS = 1000;
const PRINTED_COLUMNS = 12;

const byId = (id) => document.getElementById(id);
const words = byId("explorer").dataset;
const form = byId("controls").elements;
const table = await unpack(byId("table").textContent);
const nameColumn = { name: "scenario", label: words.name, unit: "", values: table.names };
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
const settings = table.columns.filter((column) => column.role === "setting");
const searchable = table.names.map(searchText);
const FIELDS = ["search", "model", "group", "column", "least", "most"];
const view = { order: [], rows: [], page: 0, sortedBy: null, descending: false };

async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function breakable(text, where) {
  return text.split(where).flatMap((piece) => [piece, element("wbr")]);
}

function searchText(name, row) {
  const marks = [row in table.failures && words.failed, table.synthetic[row] && words.synthetic];
  const named = settings.map((column) => column.values[row]).filter((value) => typeof value === "string");
  return [name, table.models[row], table.modelWords[table.models[row]], table.currencies[row], ...named, ...marks].filter(Boolean).join("\n").toLowerCase();
}

function formatted(value, decimals) {
  if (typeof value !== "number") return String(value);
  const size = Math.abs(value);
  const digits = decimals === null ? String(size) : size.toFixed(decimals);
  const [whole, part] = digits.split(".");
  // A setting of four digits may be a calendar year.
  const grouped = decimals === null && size < 1e4 ? whole : whole.replace(/\B(?=(\d{3})+$)/g, table.marks.thousands);
  return (value < 0 && Number(digits) ? "−" : "") + grouped + (part ? table.marks.decimal + part : "");
}

// A comma sets off thousands only in a language that uses it so, and only before three digits.
function typedNumber(text) {
  const typed = text.replace(/[\s%]/g, "");
  const plain = table.marks.thousands === "," ? typed.replace(/,(?=\d{3}(\D|$))/g, "") : typed;
  return plain === "" ? null : Number(plain.replace(",", ".").replace("−", "-"));
}

// A rate's column is in percent. In any other, such as a factor's, 4% is 0.04.
function bound(input, column, otherwise) {
  const value = typedNumber(input.value);
  input.setAttribute("aria-invalid", Number.isNaN(value));
  if (value === null || Number.isNaN(value)) return otherwise;
  return input.value.includes("%") && column?.unit !== "%" ? value / 100 : value;
}

function holds(row, word) {
  const rate = /^[-−]?[\d.,]+%$/.test(word) ? typedNumber(word) : null;
  if (rate === null) return searchable[row].includes(word);
  return settings.some((column) => column.values[row] === (column.unit === "%" ? rate : rate / 100));
}

function columnNamed(name) {
  return [nameColumn, ...table.columns].find((column) => column.name === name);
}

function filter() {
  const wanted = form.search.value.toLowerCase().split(/\s+/);
  const [model, group, column] = [form.model.value, form.group.value, columnNamed(form.column.value)];
  const [least, most] = [bound(form.least, column, -Infinity), bound(form.most, column, Infinity)];
  view.bounded = least > -Infinity || most < Infinity ? column : undefined;
  const within = (value) => typeof value === "number" && least <= value && value <= most;
  view.rows = view.order.filter(
    (row) =>
      (!model || table.models[row] === model) &&
      (!group || table.groups[row] === group) &&
      (!view.bounded || within(view.bounded.values[row])) &&
      wanted.every((word) => holds(row, word)),
  );
  // Where the remaining rows share a currency, the columns name it.
  const currencies = new Set(view.rows.map((row) => table.currencies[row]).filter(Boolean));
  view.sign = table.signs[currencies.size === 1 ? [...currencies][0] : ""];
  view.valued = table.columns.some((column) => column.isCash && column.role === "main" && isShown(column, false));
  for (const option of form.column.options) {
    const each = columnNamed(option.value);
    option.text = [labelOf(each), unitOf(each)].filter(Boolean).join(", ");
    option.hidden = !option.selected && !isShown(each, true);
  }
}

function sort() {
  const rows = table.names.map((_, row) => row);
  const values = view.sortedBy?.values ?? rows;
  const compare = (a, b) => (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b));
  const known = rows.filter((row) => values[row] !== null);
  known.sort((a, b) => (view.descending ? -1 : 1) * compare(values[a], values[b]));
  view.order = known.concat(rows.filter((row) => values[row] === null));
}

function sortBy(column) {
  view.descending = view.sortedBy === column && !view.descending;
  view.sortedBy = column;
  sort();
  update(0);
  byId("scenarios").querySelector("[aria-sort] button").focus({ preventScroll: true });
}

// The address holds the whole view, so that Back, a reload and a copied link keep it.
function update(page) {
  filter();
  view.page = Math.max(0, Math.min(page, Math.ceil(view.rows.length / PAGE_ROWS) - 1));
  show();
  const state = {
    ...Object.fromEntries(FIELDS.map((name) => [name, form[name].value])),
    column: form.column.selectedOptions[0]?.defaultSelected ? "" : form.column.value,
    every: form.every.checked && 1,
    sort: view.sortedBy?.name,
    descending: view.descending && 1,
    page: view.page && view.page + 1,
  };
  const address = String(new URLSearchParams(Object.entries(state).filter(([, value]) => value)));
  if (address !== location.hash.slice(1)) history.replaceState(null, "", `#${address}`);
}

function restore() {
  const state = new URLSearchParams(location.hash.slice(1));
  byId("controls").reset();
  for (const name of FIELDS.filter((name) => state.has(name))) {
    const options = form[name].options;
    if (!options || [...options].some(({ value }) => value === state.get(name))) form[name].value = state.get(name);
  }
  form.every.checked = state.has("every");
  view.sortedBy = columnNamed(state.get("sort"));
  view.descending = Boolean(view.sortedBy) && state.has("descending");
  sort();
  update((parseInt(state.get("page")) || 1) - 1);
}

function isShown(column, every) {
  const filled = (row) => column.values[row] !== null || row in column.notes;
  if (column === view.bounded || column === view.sortedBy) return true;
  if (every) return view.rows.some(filled);
  if (column.role === "main") return view.rows.some((row) => filled(row) && (column.telling?.[row] ?? true));
  return column.role === "setting" && 2 * view.rows.filter(filled).length > view.rows.length;
}

function labelOf(column) {
  return (view.valued && column.longLabel) || column.label;
}

function unitOf(column) {
  return column.unit.replace("¤", view.sign);
}

function headCell(column) {
  const button = element("button", ...breakable(labelOf(column), /(?<=[._])/), element("small", unitOf(column)));
  button.title = column.name;
  button.onclick = () => sortBy(column);
  const cell = element("th", button);
  cell.scope = "col";
  if (column === view.sortedBy) cell.setAttribute("aria-sort", view.descending ? "descending" : "ascending");
  return cell;
}

function noteMark(text, notes) {
  if (!notes.has(text)) notes.set(text, notes.size + 1);
  return Object.assign(element("sup", `[${notes.get(text)}]`), { title: text });
}

function nameCell(row, notes) {
  const name = element(table.links[row] ? "a" : "span", ...breakable(table.names[row], /(?<=[[,])/));
  if (table.links[row]) name.href = table.links[row];
  const sign = table.currencies[row] && table.signs[table.currencies[row]];
  const about = element("small", [table.modelWords[table.models[row]], sign].filter(Boolean).join(" · "));
  if (table.synthetic[row]) about.append(" ", element("mark", words.synthetic));
  if (row in table.failures) about.append(" ", element("mark", words.failed), noteMark(table.failures[row], notes));
  else if (!table.links[row]) about.append(" · ", words.pageless, noteMark(words.how, notes));
  return Object.assign(element("th", name, about), { scope: "row" });
}

function valueCell(column, row, notes) {
  const [value, note] = [column.values[row], column.notes[row]];
  const cell = element("td", value !== null ? formatted(value, column.decimals) : note ? "–" : "");
  if (note) cell.append(noteMark(note, notes));
  if ((column.name === "npv" || column.isCash) && value < 0) cell.className = "loss";
  return cell;
}

function show(printing = false) {
  const first = printing ? 0 : view.page * PAGE_ROWS;
  const rows = view.rows.slice(first, first + (printing ? PRINTED_ROWS : PAGE_ROWS));
  const columns = table.columns.filter((column) => isShown(column, form.every.checked && !printing));
  // Paper cannot scroll, so a table of many columns is shrunk to fit.
  byId("scenarios").style.zoom = printing ? Math.min(1, PRINTED_COLUMNS / (columns.length + 2)) : "";
  const notes = new Map();
  const line = (row) => element("tr", nameCell(row, notes), ...columns.map((column) => valueCell(column, row, notes)));
  byId("scenarios").tHead.replaceChildren(element("tr", ...[nameColumn, ...columns].map(headCell)));
  byId("scenarios").tBodies[0].replaceChildren(...rows.map(line));
  byId("notes").replaceChildren(...[...notes.keys()].map((text) => element("li", text)));
  const [from, to, all] = [first + 1, first + rows.length, view.rows.length].map((count) => formatted(count, 0));
  byId("count").value = rows.length ? `${from}–${to} ${words.of} ${all}` : "";
  byId("nothing").hidden = rows.length > 0;
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + rows.length >= view.rows.length;
  byId("previous").hidden = byId("next").hidden = view.rows.length <= PAGE_ROWS;
  byId("frame").scrollTop = 0;
}

function offerChoices() {
  const choices = { model: Object.entries(table.modelWords), group: [...new Set(table.groups)].map((name) => [name, name]) };
  for (const [name, pairs] of Object.entries(choices)) {
    const known = pairs.filter(([value]) => value).sort(([, a], [, b]) => collator.compare(a, b));
    form[name].append(...known.map(([value, text]) => new Option(text, value)));
    form[name].parentElement.hidden = known.length < (name === "model" ? 2 : 1);
  }
  const numeric = table.columns.filter((column) => column.values.some((value) => typeof value === "number"));
  const npv = numeric.find((column) => column.name === "npv");
  const coversNpv = (column) => npv.values.every((value, row) => value === null || column.values[row] !== null);
  const usual = numeric.find((column) => column.isCash && column.role === "main" && coversNpv(column)) ?? npv ?? numeric[0];
  form.column.append(...numeric.map((column) => new Option("", column.name, column === usual, column === usual)));
}

offerChoices();
byId("controls").oninput = () => update(0);
byId("controls").onsubmit = (event) => event.preventDefault();
byId("previous").onclick = () => update(view.page - 1);
byId("next").onclick = () => update(view.page + 1);
window.onbeforeprint = () => show(true);
window.onafterprint = () => show();
window.onhashchange = () => {
  restore();
  byId("table-title").scrollIntoView();
};
byId("jump")?.addEventListener("click", (event) => {
  event.preventDefault();
  byId("charts").scrollIntoView();
});
restore();
byId("plain").remove();
byId("explorer").hidden = false;
