// The stored table of cokernels. Each row links to the query that computes it again.
import { link } from "./examples.js";

const superscript = (number) => String(number).replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]);
const H = (degree) => `H${superscript(degree)}`;
const degreeOf = (row) => row.decomposables ?? (row.sym ? 2 * row.sym : row.product[0] + row.product[1]);

function described(row) {
  if (row.sym) return [`Sym${superscript(row.sym)}H²`, { sym: row.sym }];
  if (row.product) return [`(${row.product.map(H).join("·")})`, { product: row.product.join(" ") }];
  return ["decomposables", { decomposables: row.decomposables }];
}

function groupText(row) {
  const torsion = Object.entries(row.torsion).map(([order, k]) => (k > 1 ? `(Z/${order})^${k}` : `Z/${order}`));
  const free = row.free_rank ? [row.free_rank > 1 ? `Z^${row.free_rank}` : "Z"] : [];
  return [...torsion, ...free].join(" ⊕ ") || "0";
}

function showRows(rows, body) {
  body.replaceChildren();
  for (const row of rows) {
    const [name, map] = described(row);
    const query = { command: "cokernel", ...(row.n === null ? {} : { n: row.n }), ...map };
    const line = body.insertRow();
    const cells = [link(`${H(degreeOf(row))}/${name}`, query), row.n ?? `≥ ${row.holds_from}`, groupText(row)];
    for (const content of cells) line.insertCell().append(content);
  }
}

export async function showAtlas(section) {
  const [select, body] = [section.querySelector("select"), section.querySelector("tbody")];
  try {
    const { rows } = await (await fetch("atlas.json")).json();
    for (const degree of new Set(rows.map(degreeOf))) select.add(new Option(H(degree), degree));
    select.onchange = () => showRows(rows.filter((row) => degreeOf(row) === Number(select.value)), body);
    select.onchange();
  } catch {
    body.insertRow().insertCell().append("The atlas could not be loaded.");
  }
}
