// Breaking a long formula into lines, which browsers do not do for MathML.

const MATHML = "http://www.w3.org/1998/Math/MathML";
const ROWS = ["math", "mrow", "msqrt", "mtd"];
const OPENING = /^[([{⟨⌊⌈|‖]$/;
const CLOSING = /^[)\]}⟩⌋⌉|‖]$/;
const NO_BREAK_BEFORE = /^[\u2061,;!′()[\]{}⟨⟩⌊⌋⌈⌉|‖]$/; // U+2061 joins a function to its argument.
const INVISIBLE_TIMES = /^\u2062$/;
const NARROWEST = 120; // Pixels. Lines shorter than this are harder to read than a scroll bar.
const SLACK = 12; // Pixels for the space around an operator, and for brackets that grow.

const edges = (node) => node.getBoundingClientRect();
const widthOf = (nodes) => edges(nodes.at(-1)).right - edges(nodes[0]).left;
const isOperator = (node, text) => node?.localName === "mo" && text.test(node.textContent);

/** Make a MathML element at most `width` pixels wide, as far as its operators allow. */
export function wrap(node, width) {
  if (width < NARROWEST || edges(node).width <= width) return;
  if (ROWS.includes(node.localName)) wrapRow(node, width);
  else wrapWithin([...node.children], edges(node).width, width);
}

/** The nodes cannot be parted, as in a fraction or a call, so each is wrapped by itself. */
function wrapWithin(nodes, taken, width) {
  if (taken <= width) return;
  const widest = nodes.reduce((most, node) => Math.max(most, edges(node).width), 0);
  for (const node of nodes) wrap(node, width - (taken - widest));
}

function wrapRow(row, width) {
  const inner = [...row.children];
  if (isOperator(inner[0], OPENING)) inner.shift();
  const closing = isOperator(inner.at(-1), CLOSING) ? inner.pop() : null;
  if (inner.length === 0) return;
  const room = width - (edges(row).width - widthOf(inner)) - SLACK;
  const terms = termsOf(inner);
  for (const term of terms) wrapWithin(term, widthOf(term), room);

  const lines = [];
  for (const term of terms) {
    const line = lines.at(-1);
    if (line && widthOf([line[0], term.at(-1)]) <= room) line.push(...term);
    else lines.push(term);
  }
  if (lines.length > 1) row.insertBefore(table(lines), closing);
}

/** A line may start at an operator or after a comma: `a + b, c` has the terms `a`, `+ b,`, `c`. */
function termsOf(nodes) {
  const terms = [];
  for (const [at, node] of nodes.entries()) {
    const isInfix = node.localName === "mo" && !isOperator(node, NO_BREAK_BEFORE);
    if (at === 0 || isInfix || isOperator(nodes[at - 1], /^[,;]$/)) terms.push([]);
    terms.at(-1).push(node);
  }
  return terms;
}

function table(lines) {
  const rows = lines.map((line, at) => {
    const [first] = line;
    if (at > 0 && first.localName === "mo") first.setAttribute("form", "infix");
    if (isOperator(first, INVISIBLE_TIMES)) first.textContent = "⋅";
    return mathElement("mtr", mathElement("mtd", ...line));
  });
  const lined = mathElement("mtable", ...rows);
  lined.classList.add("lines");
  return lined;
}

function mathElement(tag, ...children) {
  const node = document.createElementNS(MATHML, tag);
  node.append(...children);
  return node;
}
